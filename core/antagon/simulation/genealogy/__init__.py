"""Traces chosen cells back to their founders, by the draws that `lineage` follows forward."""
