"""The only package that imports Streamlit: state, shared widgets and the live sliders."""
