"""One user's data, choices and questions; the answers as sentences and tables; the saved file."""
