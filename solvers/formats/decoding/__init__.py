"""From bytes to text, and scanning long texts quickly."""
