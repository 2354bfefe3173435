"""Users' files in, validated SI records out."""
