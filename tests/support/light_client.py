"""A visitor without a browser: it speaks Streamlit's protocol on loopback, and costs next to nothing."""

import asyncio
import contextlib
from concurrent.futures import ThreadPoolExecutor

import websockets
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg


@contextlib.asynccontextmanager
async def light_visitor(address):
    url = address.replace("http", "ws", 1) + "/_stcore/stream"
    async with websockets.connect(url, max_size=None, proxy=None, ping_interval=None, open_timeout=60) as socket:
        yield LightVisitor(socket)


def apart(coroutine):
    """Runs it in a thread of its own, since Playwright may hold this one's event loop."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()


class LightVisitor:
    def __init__(self, socket):
        self.socket, self.page, self.widgets, self.text = socket, "", {}, ""
        self.pages = []

    async def start(self, page=None, press=None, typed=()):
        message = BackMsg()
        self.page = message.rerun_script.page_name = self.page if page is None else page
        states = message.rerun_script.widget_states.widgets
        for label, text in dict(typed).items():
            states.add(id=self.widgets[label], string_value=text)
        if press:
            states.add(id=self.widgets[press], trigger_value=True)
        await self.socket.send(message.SerializeToString())

    async def read(self, until=None):
        """To the end of the run, or to a progress bar with these words."""
        self.text = ""
        while True:
            message = ForwardMsg.FromString(await self.socket.recv())
            if message.HasField("script_finished") and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                return self
            self.pages = [page.page_name for page in message.navigation.app_pages] or self.pages
            element = message.delta.new_element
            if (kind := element.WhichOneof("type")) in ("button", "text_area", "download_button"):
                self.widgets[getattr(element, kind).label] = getattr(element, kind).id
            assert kind != "exception", element
            self.text += element.html.body + element.alert.body + element.text.body + element.bidi_component.json
            if until and until in element.progress.text:
                return self

    async def run(self, page=None, press=None, typed=()):
        await self.start(page, press, typed)
        return await self.read()

    async def paste(self, text):
        await self.run("data")
        return await self.run(press="Read", typed={"Or paste times or cells": text})
