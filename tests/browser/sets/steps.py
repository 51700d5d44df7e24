"""What a person does on the teaching and portal screens, and what they then find."""

from pathlib import Path

from playwright.sync_api import expect

from tests.servers import wait_until

MARKUP = "<img src=x onerror=alert(1)> & <b>"


def button(phone, name):
    return phone.page.get_by_role("button", name=name, exact=True)


def link(phone, name):
    return phone.page.get_by_role("link", name=name)


def sees(phone, text):
    expect(phone.page.get_by_text(text).first).to_be_visible()


def choose_file(phone, selector, name, data):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    phone.page.set_input_files(selector, file)


def downloaded(phone, control):
    with phone.page.expect_download() as download:
        control.click()
    return Path(download.value.path()).read_bytes()


def switch(phone, name, on):
    """Waits until the change is stored, which is when the switch is no longer busy."""
    control = phone.page.get_by_role("switch", name=name)
    control.set_checked(on)
    expect(phone.page.locator("[aria-busy=true]")).to_have_count(0)
    expect(control).to_be_checked(checked=on)


def stop_alarm(phone):
    phone.wait_state("alarm")
    phone.page.click("#stop")
    phone.rest(40)
    phone.settle()


# Counts what each worker is asked and answers, so that a test can tell silence from lateness.
WATCH_WORKERS = """{
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (message) {
    if (!this.asked) {
      this.asked = this.answered = 0;
      this.addEventListener("message", () => this.answered++);
    }
    this.asked++;
    post.call(this, message);
  };
}"""


def alarms_on(phone, samples):
    """Whether an armed phone sounds the siren. Either way, it ends armed and at rest."""
    phone.wait_quiet()
    phone.settle()
    phone.inject(samples)
    phone.rest(10)
    asked = phone.page.evaluate("ears.workers[0].asked")
    assert asked > 0
    phone.wait_for(f"ears.workers[0].answered >= {asked}")
    alarmed = phone.state == "alarm"
    if alarmed:
        stop_alarm(phone)
    return alarmed


def publish(server, data, title, **texts):
    response = server.post("/api/v1/sets", files={"file": data}, data={"title": title, **texts})
    assert response.status_code == 201, response.text
    return response.json()


def publish_version(server, published, data):
    owner = {"Authorization": f"Bearer {published['owner_token']}"}
    path = f"/api/v1/sets/{published['id']}/versions"
    server.post(path, files={"file": data}, headers=owner).raise_for_status()


def safety_of(server, published):
    """The verdict on the newest version, once there is one."""

    def verdict():
        safety = server.get(f"/api/v1/sets/{published['id']}").json()["safety"]
        return safety != "pending" and safety

    return wait_until(verdict, 180)


def moderate(server, published, **changes):
    path = f"/api/v1/operator/sets/{published['id']}"
    server.patch(path, json=changes, headers=server.operator).raise_for_status()
