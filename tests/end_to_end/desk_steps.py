"""What a dispatcher does on the page, for the tests that drive it in a browser."""
import re

from selenium.webdriver import ActionChains, Keys

from harness import wait_for

# A code such as M-6073 has one Latin letter, and is no word. Two words are meant to be Latin: the button that
# changes the language, and the credit for the map.
LATIN_WORD = re.compile(r"(?!English\b|OpenStreetMap\b)\b[A-Za-z][A-Za-z_]+")


def press(page, *keys):
    ActionChains(page.driver).send_keys(*keys).perform()


def press_control_enter(page):
    ActionChains(page.driver).key_down(Keys.CONTROL).send_keys(Keys.ENTER).key_up(Keys.CONTROL).perform()


def click(page, selector):
    """Clicks as soon as the element is shown and enabled."""
    def usable():
        return page.run("""return [...document.querySelectorAll(arguments[0])]
            .find((element) => element.checkVisibility() && !element.disabled)""", selector)
    wait_for(usable).click()


def value_of(page, selector):
    """The text of a field, without the marks that only keep it in order."""
    return re.sub("[\u200e\u2066\u2069]", "", page.find(selector).get_property("value"))


def choose_scenario(page, scenario):
    click(page, "#call-scenario")
    click(page, f"#call-scenario-options [data-value={scenario}]")


def start_call(page, place, scenario):
    click(page, "#start-dispatch")
    page.type("#call-place", place, Keys.ENTER)
    wait_for(lambda: page.focused() == "call-scenario")
    choose_scenario(page, scenario)
    page.find("#dispatch-resources")


def open_incident(page, number):
    click(page, f"#incident-list [data-incident='{number}'] button")
    page.find("#dispatch-summary")


def latin_words(page):
    """The Latin words that a person can read or hear on the page as it is now."""
    texts = page.run("""
        const shown = [...document.body.querySelectorAll('*')].filter((element) => element.checkVisibility());
        const said = (element) => ['title', 'placeholder', 'aria-label'].map((name) => element.getAttribute(name));
        const typed = shown.filter((element) => element.matches('input:not([type]), input[type=search]'));
        const lists = shown.filter((element) => element.matches('select'));
        return [document.title, document.body.innerText, ...shown.flatMap(said), ...typed.map(({value}) => value),
                ...lists.flatMap(({options}) => [...options].map(({text}) => text))]""")
    return sorted({word for text in texts if text for word in LATIN_WORD.findall(text)})


def left_edges(page, selector, words):
    """Where each word of an element's text begins on the screen, in pixels from the left."""
    return page.run("""
        const walker = document.createTreeWalker(document.querySelector(arguments[0]), NodeFilter.SHOW_TEXT);
        while (!walker.nextNode().data.includes(arguments[1][0]));
        return arguments[1].map((word) => {
            const range = new Range(), start = walker.currentNode.data.indexOf(word);
            range.setStart(walker.currentNode, start);
            range.setEnd(walker.currentNode, start + word.length);
            return range.getBoundingClientRect().left;
        })""", selector, words)
