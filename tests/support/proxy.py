"""A proxy on loopback that strips a path prefix, as hosted services do, and can refuse some addresses."""

import asyncio
import contextlib
import re
import threading


@contextlib.contextmanager
def proxy(address, prefix="/user/ann", refuses=lambda path: False):
    loop, port = asyncio.new_event_loop(), int(address.rpartition(":")[2])

    async def carry(reader, writer):
        with contextlib.suppress(ConnectionError), contextlib.closing(writer):
            while chunk := await reader.read(1 << 20):
                writer.write(chunk)

    async def connect(reader, writer):
        with contextlib.suppress(asyncio.IncompleteReadError, ConnectionError), contextlib.closing(writer):
            method, path, rest = (await reader.readuntil(b"\r\n\r\n")).decode().split(" ", 2)
            if not path.startswith(f"{prefix}/") or refuses(path):
                writer.write(b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\nConnection: close\r\n\r\n")
                return
            rest = re.sub("(?i)connection: keep-alive", "Connection: close", rest)  # so that each request comes here
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", port)
            far_writer.write(f"{method} {path.removeprefix(prefix)} {rest}".encode())
            await asyncio.gather(carry(reader, far_writer), carry(far_reader, writer))

    threading.Thread(target=loop.run_forever, daemon=True).start()
    listener = asyncio.run_coroutine_threadsafe(asyncio.start_server(connect, "127.0.0.1", 0), loop).result()
    yield f"http://127.0.0.1:{listener.sockets[0].getsockname()[1]}{prefix}"
    loop.call_soon_threadsafe(listener.close)
