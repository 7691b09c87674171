"""Looking into streams of the avc profile: validation, descriptions and traces."""
