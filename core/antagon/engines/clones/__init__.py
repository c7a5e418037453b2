"""What the geometries share in following one yellow clone among blue, at a cost that follows the clone."""
