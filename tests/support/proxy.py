"""A loopback proxy that cuts the first few connections short."""

import contextlib
import math
import select
import socket
import socketserver
import threading


@contextlib.contextmanager
def cutting_proxy(server, cuts, after_bytes):
    """Yields its URL and the list of connections cut so far."""
    cut = []

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", int(server.url.rpartition(":")[2]))) as far:
                sent = 0
                while ready := select.select([self.request, far], [], [], 30)[0]:
                    if not (data := ready[0].recv(65536)):
                        return
                    if ready[0] is not far:
                        far.sendall(data)
                        continue
                    if len(cut) < cuts and sent + len(data) > after_bytes:
                        cut.append(self.client_address)
                        self.request.sendall(data[: after_bytes - sent])
                        return
                    self.request.sendall(data)
                    sent += len(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as proxy:
        proxy.daemon_threads = True
        threading.Thread(target=proxy.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{proxy.server_address[1]}", cut
        finally:
            proxy.shutdown()


class Switch(socketserver.ThreadingTCPServer):
    """One address for whichever port is `target`. Open connections stay where they were.

    The target's replies are dropped once `allowance` bytes of them have passed.
    """

    daemon_threads, allowance = True, math.inf

    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), _Forward)
        self.target, self.port = target, self.server_address[1]
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class _Forward(socketserver.BaseRequestHandler):
    def handle(self):
        with (
            contextlib.suppress(OSError),
            socket.create_connection(("127.0.0.1", self.server.target)) as far,
        ):
            for end in (self.request, far):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            while ready := select.select([self.request, far], [], [], 300)[0]:
                if not (data := ready[0].recv(65536)):
                    return
                if ready[0] is not far:
                    far.sendall(data)
                elif self.server.allowance > 0:
                    self.server.allowance -= len(data)
                    self.request.sendall(data)
