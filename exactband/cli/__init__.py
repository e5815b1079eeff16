"""The command line: it parses, calls the public interface, and prints."""
