"""The back end for in-kernel streams: any spec as serial code on a xoshiro256++ state."""
