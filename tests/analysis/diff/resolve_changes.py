"""Has LibreOffice accept, and then reject, every tracked change of a file, and prints both texts as JSON.

Run by a Python that has LibreOffice's ``uno`` module, with the document and an empty folder as arguments.
"""

import json
import subprocess
import sys
import time
from pathlib import Path
from uuid import uuid4

import uno

document, profile = (Path(each).resolve().as_uri() for each in sys.argv[1:])
address = f"pipe,name=tariff{uuid4().hex};urp;"
command = ["soffice", "--headless", "--norestore", f"-env:UserInstallation={profile}", f"--accept={address}"]
office = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
local = uno.getComponentContext()
resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
for _ in range(600):
    try:
        context = resolver.resolve(f"uno:{address}StarOffice.ComponentContext")
        break
    except uno.getClass("com.sun.star.connection.NoConnectException"):
        time.sleep(0.2)
else:
    office.terminate()
    sys.exit("LibreOffice did not start")

desktop, dispatcher = (
    context.ServiceManager.createInstanceWithContext(f"com.sun.star.frame.{name}", context)
    for name in ("Desktop", "DispatchHelper")
)
texts = {}
try:
    for verb in ("Accept", "Reject"):
        opened = desktop.loadComponentFromURL(document, "_blank", 0, ())
        dispatcher.executeDispatch(opened.CurrentController.Frame, f".uno:{verb}AllTrackedChanges", "", 0, ())
        texts[verb] = opened.Text.String.splitlines()
        opened.close(True)
finally:
    desktop.terminate()
    office.wait(60)
print(json.dumps(texts))
