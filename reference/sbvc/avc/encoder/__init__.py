"""The encoder of the avc profile (annex L)."""
