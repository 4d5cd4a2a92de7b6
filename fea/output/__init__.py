"""Tables, files, pictures and reports; the only package that knows PyVista."""
