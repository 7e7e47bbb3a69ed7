"""What the browser shows. Only this folder and the server import NiceGUI."""
