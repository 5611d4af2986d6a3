"""Rules in words and signs, in a form that a page and a Word document both render."""
