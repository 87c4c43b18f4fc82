"""The five papers, as demonstrations and as checks of their printed results. No Streamlit here."""
