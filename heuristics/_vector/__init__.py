"""The vector decoders: code for one line's shape, which decodes a candidate in each lane."""
