"""A model evaluated on its data. Knows neither files nor editors."""
