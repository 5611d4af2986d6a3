"""A workbench on the milk tariff, served from a thread of this process on a free port."""

import http.client
import threading
import time
from types import SimpleNamespace
from urllib.parse import urlencode, urlsplit

import pytest

import tariff
from tariff.workbench.server import Workbench
from tests import dairy


class Served:
    def __init__(self, folder, rules):
        self.folder, self._workbench = folder, Workbench(folder, rules=rules)
        self.address = self._workbench.address
        self.host, self.token = urlsplit(self.address).netloc, self.address.partition("token=")[2]
        self.cookie = f"tariff-{urlsplit(self.address).port}={self.token}"
        self._thread = threading.Thread(target=self._workbench.serve, daemon=True)
        self._thread.start()

    def stop(self):
        self._workbench.stop()
        self._thread.join()

    def send(self, method, path, body=None, **headers):
        """With these headers alone."""
        connection = http.client.HTTPConnection(self.host, timeout=60)
        try:
            connection.request(
                method, path, body, {name.replace("_", "-"): it for name, it in headers.items()}
            )
            answer = connection.getresponse()
            content = answer.read()
        finally:
            connection.close()
        text = content.decode(errors="replace")
        return SimpleNamespace(status=answer.status, headers=answer.headers, content=content, text=text)

    def get(self, path, /, **query):
        answer = self.send("GET", path + f"?{urlencode(query)}" * bool(query), Cookie=self.cookie)
        return self.get(answer.headers["Location"]) if answer.status == 303 else answer

    def post(self, path, /, files=(), **fields):
        """``files`` are triples of a field, a file's name and its text. A redirect is not followed."""
        parts = [(f'name="{name}"', text) for name, text in fields.items()]
        parts += [(f'name="{field}"; filename="{name}"', text) for field, name, text in files]
        body = "".join(
            f"--cut\r\nContent-Disposition: form-data; {it}\r\n\r\n{text}\r\n" for it, text in parts
        )
        headers = dict(Cookie=self.cookie, Origin=f"http://{self.host}")
        kind = "multipart/form-data; boundary=cut"
        return self.send("POST", path, f"{body}--cut--\r\n".encode(), Content_Type=kind, **headers)

    def finished(self, started):
        """The page of a job, once it is over."""
        place = started.headers["Location"]
        while self.get(place.replace("/result", "/progress")).text != "{}":
            time.sleep(0.05)
        return self.get(place)


@pytest.fixture
def serve():
    started = []

    def start(folder, rules=None):
        started.append(Served(folder, rules))
        return started[-1]

    yield start
    for each in started:
        each.stop()


@pytest.fixture
def farm(tmp_path, serve):
    """Its folder holds the rules, the data and a run."""
    dairy.write(folder := tmp_path / "folder")
    tariff.run(folder / "data", folder / "runs/first", rules=folder / "rules", edition="dairy")
    return serve(folder, folder / "rules")
