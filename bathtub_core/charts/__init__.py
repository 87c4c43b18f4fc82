"""Results as Plotly figures. They are plain dicts, which cost far less to build than plotly objects."""
