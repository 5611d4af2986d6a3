"""Only the person with the address gets in, and only to the workbench's own folder."""

import shutil

import pytest

import tariff
from tariff.errors import TariffError
from tariff.workbench.bench import MOST_UPLOAD
from tariff.workbench.server import Workbench


def test_the_token_comes_in_the_address_and_then_in_a_cookie(farm):
    first = farm.send("GET", f"/?token={farm.token}")
    assert (first.status, first.headers["Set-Cookie"]) == (
        200,
        f"{farm.cookie}; Path=/; HttpOnly; SameSite=Strict",
    )
    assert (farm.get("/runs").status, farm.token in first.text) == (200, False)
    assert farm.address.startswith("http://127.0.0.1:")
    for path in (
        "/",
        "/runs",
        "/?token=",
        "/?token=wrong",
        "/?token=%C3%A9",
        "/file?name=data/cows.csv",
        "/none",
    ):
        refused = farm.send("GET", path, Cookie=farm.cookie[:-1])
        assert (refused.status, "Set-Cookie" in refused.headers) == (403, False)


def test_another_host_or_origin_is_refused_even_with_the_token(farm):
    signed, port = f"/?token={farm.token}", farm.host.partition(":")[2]
    assert farm.send("GET", signed, Host=f"localhost:{port}").status == 200
    for headers in (
        dict(Host=f"example.invalid:{port}"),
        dict(Host="127.0.0.1"),
        dict(Origin="http://example.invalid"),
        dict(Origin="http://127.0.0.1:1"),
        dict(Origin="null"),
    ):
        assert [farm.send(how, signed, **headers).status for how in ("GET", "POST")] == [403, 403]


def test_the_cookie_alone_does_not_let_another_page_act(farm):
    assert farm.send("POST", "/cancel", Cookie=farm.cookie).status == 403
    assert farm.send("GET", "/", Cookie=farm.cookie, Sec_Fetch_Site="same-site").status == 403
    assert farm.post("/cancel", name="results/none").status == 303


def test_no_path_leads_outside_the_folder(farm, tmp_path):
    (secret := tmp_path / "secret.txt").write_text("the secret")
    (farm.folder / "link.txt").symlink_to(secret)
    (farm.folder / "linked").symlink_to(tmp_path)
    assert farm.get("/file", name="data/cows.csv").text.startswith("cow,farm")
    names = ["../secret.txt", str(secret), "data/../../secret.txt", "..\\secret.txt", "C:/secret.txt"]
    for name in [*names, "link.txt", "linked/secret.txt", ".workbench/errors.log", "a\0b"]:
        for page, field in (("/file", "name"), ("/run", "run"), ("/result", "name"), ("/data", "name")):
            answer = farm.get(page, **{field: name})
            assert (answer.status, "the secret" in answer.text) == (403, False), (page, name)
    (farm.folder / "data/feeds.csv").symlink_to(secret)
    assert farm.get("/data", name="data").status == 403


def test_an_upload_lands_inside_whatever_it_is_called(farm, tmp_path):
    farm.post("/data/add", [("files", "../../stray.csv", "a"), ("files", ".hidden", "a")], name="data")
    assert {"stray.csv", "hidden"} <= {each.name for each in (farm.folder / "data").iterdir()}
    assert farm.post("/data/add", [("files", "stray.csv", "a")], name="..").status == 403
    assert [each.name for each in tmp_path.iterdir()] == ["folder"]


def test_a_run_whose_data_is_outside_shows_only_its_statement(farm, tmp_path):
    shutil.copytree(farm.folder / "data", tmp_path / "data")
    shutil.copytree(farm.folder / "rules", tmp_path / "rules")
    line = {"name": "milk", "at.farm": "Hill", "at.day": "2030-01-01"}
    for name, keep, status in (("far", False, 400), ("kept", True, 200)):
        out = farm.folder / "runs" / name
        tariff.run(tmp_path / "data", out, rules=tmp_path / "rules", edition="dairy", keep_inputs=keep)
        assert farm.get("/run", run=f"runs/{name}").status == 200
        answer = farm.get("/derivation", run=f"runs/{name}", **line)
        assert (answer.status, "--keep-inputs" in answer.text) == (status, not keep)


def test_a_stored_page_gets_no_access_to_the_workbench(farm):
    policy = farm.get("/file", name="runs/first/report.html").headers["Content-Security-Policy"]
    assert (policy.startswith("sandbox "), "allow-same-origin" in policy) == (True, False)


def test_an_upload_over_the_stated_limit_is_refused_unread(farm):
    headers = dict(Cookie=farm.cookie, Origin=f"http://{farm.host}", Content_Length=str(MOST_UPLOAD + 1))
    answer = farm.send("POST", "/data/add", **headers)
    assert (answer.status, "2 GiB at most" in answer.text) == (413, True)
    assert "Up to 2 GiB" in farm.get("/bills").text


def test_a_port_in_use_is_a_clear_error(farm):
    with pytest.raises(TariffError, match="cannot listen on port"):
        Workbench(farm.folder, int(farm.host.partition(":")[2]))
