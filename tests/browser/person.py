from playwright.sync_api import expect

from tests.bench import pdf_pages
from tests.sites import PASSWORD

TABLET = (768, 1024)
ADD_ITS_SECTION = """(field) => {
  const title = field.closest("[data-unused]")?.querySelector("h2").textContent;
  [...document.querySelectorAll(".add button")].find((each) => each.textContent === title)?.click();
}"""


class Person:
    """Uses the pages by what they say."""

    def __init__(self, context):
        self.context, self.page, self.errors = context, context.new_page(), []
        self.page.set_default_timeout(60_000)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", lambda line: "Content Security" in line.text and self.errors.append(line.text))
        self.page.on("dialog", lambda dialog: dialog.accept())

    def sign_in(self, username):
        if "/login/" not in self.page.url:
            self.page.goto("/login/")
        self.fill(username=username, password=PASSWORD)
        self.press("Sign in")
        self.page.wait_for_url(lambda url: "/login/" not in url)

    def press(self, *names):
        """What is not in view is looked for in the menus."""
        for name in names:
            found = self.page.get_by_role("button", name=name, exact=True)
            found = found.or_(self.page.get_by_role("link", name=name, exact=True))
            item = self.page.locator("div :is(a, button)").get_by_text(name, exact=True)
            menu = self.page.locator("details.menu", has=item).locator("summary:visible")
            found.or_(menu).first.wait_for()
            if not found.count():
                menu.first.click()
            found.first.click()
            self.page.wait_for_load_state()

    def fill(self, values=None, **more):
        for name, value in {**(values or {}), **more}.items():
            field = self.page.locator(f'[name="{name}"]:not([type=hidden])').first
            field.evaluate("field => field.closest('details')?.setAttribute('open', '')")
            field.evaluate(ADD_ITS_SECTION)
            if value is True:
                field.check()
            elif field.evaluate("field => field.tagName") == "SELECT":
                option = field.locator(f'option[value="{value}"]:not([value=""])').or_(
                    field.locator('option:not([value=""])' if value else "option", has_text=value)
                )
                exact = field.locator("option").get_by_text(value, exact=True)
                field.select_option((exact if exact.count() else option).first.get_attribute("value"))
            else:
                field.fill(value)

    def add(self, section):
        self.page.get_by_text("Add…").click()
        self.press(section)

    def sees(self, text):
        expect(self.page.locator("body")).to_contain_text(text)

    def reads(self, line, text):
        expect(self.page.locator(f'output[name="{line}"]')).to_have_text(text)

    def submit(self):
        self.press("Submit")
        self.sees("is submitted for review")
        return self.page.url

    def approve(self, *urls):
        for url in urls:
            self.page.goto(url)
            self.press("Approve")
            self.sees("is approved.")

    def pdf(self, link="PDF"):
        response = self.context.request.get(
            self.page.get_by_role("link", name=link, exact=True).first.get_attribute("href")
        )
        assert response.headers["content-type"] == "application/pdf"
        return " ".join(pdf_pages(response.body()))

    def add_item(self, kind, code):
        self.press("Equipment", "Add equipment")
        self.fill(type=kind, code=code)
        self.press("Save")

    def calibrate(self, item, kind, values):
        self.press("Equipment", item, f"+ {kind}")
        self.fill(values)
        return self.submit()
