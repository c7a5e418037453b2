"""Fields, banners, charts and the theme, which know nothing of the model."""
