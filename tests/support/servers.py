"""A web server on this computer, which is a package index, a proxy and a store of files."""

import base64
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, path = self.server, urlsplit(self.path).path
        server.asked.append(self.path)
        name = path.strip("/").rpartition("/")[2]
        login = "Basic " + base64.b64encode(server.login.encode()).decode()
        if server.login and self.headers["Proxy-Authorization"] != login:
            self._reply(407, b"", {"Proxy-Authenticate": 'Basic realm="proxy"'})
        elif path.startswith("/moved/"):
            self._reply(302, b"", {"Location": f"/{name}"})
        elif path.startswith("/simple/"):
            links = (f'<a href="/{file}">{file}</a>' for file in server.files)
            self._reply(200, "".join(links).encode(), {"Content-Type": "text/html"})
        elif name in server.files:
            self._reply(200, server.files[name], {}, stall=server.stalls)
        else:
            self._reply(404, b"", {})

    def do_CONNECT(self):
        """As a proxy, it opens no tunnel."""
        self._reply(407, b"", {"Proxy-Authenticate": 'Basic realm="proxy"'})

    def _reply(self, status, body, headers, stall=False):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if stall else body)
        if stall:
            self.server.closing.wait(120)

    def log_message(self, *words):
        pass


@contextmanager
def web_server(files):
    """Set its `login` to have it ask for one as a proxy, and `stalls` to stop in mid-file."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.files, server.asked, server.login, server.stalls = files, [], "", False
        server.closing, server.url = threading.Event(), f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
