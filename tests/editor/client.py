"""An editor's side of the Language Server Protocol, written from the specification and not with pygls."""

import json
import re
import subprocess
import sys
from queue import Queue
from threading import Thread

PATIENCE = 60


def position(text, offset, encoding="utf-16"):
    *above, line = re.split(r"\r\n|\r|\n", text[:offset])
    units = len(line.encode("utf-16-le")) // 2 if encoding == "utf-16" else len(line.encode())
    return {"line": len(above), "character": units}


def covered(text, place):
    """The text of a range that lies on one line."""
    assert place["start"]["line"] == place["end"]["line"]
    line = re.split(r"\r\n|\r|\n", text)[place["start"]["line"]].encode("utf-16-le")
    return line[2 * place["start"]["character"] : 2 * place["end"]["character"]].decode("utf-16-le")


class Client:
    def __init__(self, root, capabilities=None):
        command = [sys.executable, "-m", "tariff", "lsp"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.inbox = Queue()
        self.count = 0
        self.texts = {}
        self.published = {}
        self.shown = []
        Thread(target=self._listen, daemon=True).start()
        hello = dict(processId=None, rootUri=root and root.as_uri(), capabilities=capabilities or {})
        self.capabilities = self.request("initialize", hello)["capabilities"]
        self.notify("initialized", {})

    def _listen(self):
        with self.process.stdout as stream:
            while headers := b"".join(iter(lambda: stream.readline().strip(), b"")):
                self.inbox.put(json.loads(stream.read(int(re.match(rb"Content-Length: (\d+)", headers)[1]))))
        self.inbox.put(None)

    def _receive(self):
        message = self.inbox.get(timeout=PATIENCE)
        assert message, "the server has gone"
        if message.get("method") == "textDocument/publishDiagnostics":
            self.published[message["params"]["uri"]] = message["params"]
        if message.get("method") == "window/showMessage":
            self.shown.append(message["params"]["message"])
        return message

    def notify(self, method, params, **more):
        body = json.dumps(dict(jsonrpc="2.0", method=method, params=params, **more)).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def request(self, method, params):
        self.count += 1
        self.notify(method, params, id=self.count)
        while (message := self._receive()).get("id") != self.count:
            pass
        assert "error" not in message, message
        return message["result"]

    def type(self, path, text=None):
        """Opens a file if need be, and gives it this text without saving it."""
        uri, text = _uri(path), path.read_text(encoding="utf-8") if text is None else text
        self.count += 1
        document = dict(uri=uri, version=self.count)
        if uri in self.texts:
            self.notify(
                "textDocument/didChange", dict(textDocument=document, contentChanges=[{"text": text}])
            )
        else:
            self.notify(
                "textDocument/didOpen", dict(textDocument=document | dict(languageId="tariff", text=text))
            )
        self.texts[uri], self._latest = text, document

    def close(self, uri):
        del self.texts[uri]
        self.notify("textDocument/didClose", dict(textDocument={"uri": uri}))

    def errors(self, path):
        """Those of any file, once the last edit has been checked."""
        while self.published.get(self._latest["uri"], {}).get("version") != self._latest["version"]:
            self._receive()
        self.ask("documentSymbol", self._latest["uri"])  # Its answer follows the rest of that round.
        return self.published.get(_uri(path), {}).get("diagnostics")

    def ask(self, method, path, at=None, **more):
        """``at`` is a piece of the text, with | for the cursor."""
        if at:
            text = self.texts[_uri(path)]
            more["position"] = position(text, text.index(at.replace("|", "")) + at.index("|"))
        return self.request(f"textDocument/{method}", dict(textDocument={"uri": _uri(path)}, **more))

    def stop(self):
        try:
            self.request("shutdown", None)
            self.notify("exit", None)
            self.process.stdin.close()
            return self.process.wait(PATIENCE)
        finally:
            self.process.kill()


def _uri(path):
    return path if isinstance(path, str) else path.as_uri()
