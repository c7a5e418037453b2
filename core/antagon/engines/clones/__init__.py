"""Engines that follow one yellow clone in a blue population, at a cost that follows the clone."""
