"""Judging and plotting samples."""
