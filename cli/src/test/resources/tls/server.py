"""Serves ./body over TLS with a key log: HTTPS on 8443, SMTP's STARTTLS on 2525, CONNECT on 3128."""
import http.server, socket, socketserver, ssl, threading

context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
context.load_cert_chain("cert.pem", "key.pem")
context.set_ciphers("ALL:@SECLEVEL=0")
context.keylog_filename = "server.keys"


class Web(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def setup(self):
        self.request = context.wrap_socket(self.request, server_side=True)
        super().setup()

    def do_GET(self):
        body = open("body", "rb").read()
        if self.path == "/stuck":
            self.rfile.read()
            return
        self.send_response(200)
        self.send_header("Content-Length", len(body))
        self.end_headers()
        self.wfile.write(body[:10] if self.path == "/cut" else body)
        if self.path == "/cut":
            self.request.unwrap()

    def log_message(self, *_):
        pass


class Mail(socketserver.BaseRequestHandler):
    def handle(self):
        for line in b"220 ready\r\n", b"250 STARTTLS\r\n":
            self.request.sendall(line)
            self.request.recv(100)
        self.request.sendall(b"220 go on\r\n")
        with context.wrap_socket(self.request, server_side=True) as secure:
            secure.recv(100)
            secure.sendall(b"221 bye\r\n")
            secure.unwrap()


class Tunnel(Web):
    def setup(self):
        self.request.recv(1000)
        self.request.sendall(b"HTTP/1.1 200 Connection established\r\n\r\n")
        super().setup()


class Server(socketserver.ThreadingTCPServer):
    address_family = socket.AF_INET6

    def handle_error(self, *_):
        pass


for port, handler in (8443, Web), (2525, Mail), (3128, Tunnel):
    threading.Thread(target=Server(("::", port), handler).serve_forever).start()
print("serving", flush=True)
