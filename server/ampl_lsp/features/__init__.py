"""What an editor asks for, in offsets and plain objects. Knows no protocol."""
