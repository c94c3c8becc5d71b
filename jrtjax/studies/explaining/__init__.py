"""What a trained network relies on."""
