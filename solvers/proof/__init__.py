"""What a profile is worth: its measures, and the certificate in rational arithmetic."""
