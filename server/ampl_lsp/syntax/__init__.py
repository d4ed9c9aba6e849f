"""The parse tree as typed statements, and the messages for text that is not AMPL."""
