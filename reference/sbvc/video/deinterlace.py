def deinterlace(p, f):
    return (q for x in p for q in (x, x))
