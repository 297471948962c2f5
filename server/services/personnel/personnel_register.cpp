#include "services/personnel/personnel_register.hpp"

#include "codes/persian.hpp"
#include "store/repositories/personnel.hpp"
#include "util/text.hpp"

namespace didban::services {

registry::Person PersonnelRegister::find_in(store::Store& store, std::string_view code) const {
    const std::string number = registry::read_personnel_code(code, workspace_.standards).number;
    std::optional<registry::Person> person = store.personnel().find(number);
    if (!person) {
        throw NotFound(fmt::format("nobody in the register of personnel has the number {}", number));
    }
    return std::move(*person);
}

registry::Person PersonnelRegister::find(std::string_view code) const {
    store::Store store = workspace_.open_store();
    return find_in(store, code);
}

PersonMatches PersonnelRegister::search(std::string_view text, std::size_t limit) const {
    constexpr std::size_t longest_text = 1000;
    if (text.size() > longest_text || !is_utf8(text)) {
        refuse("the text to find must be UTF-8 of at most {} bytes", longest_text);
    }
    store::Store store = workspace_.open_store();
    std::vector<registry::Person> people;
    store.read([&] { people = store.personnel().all(); });
    std::erase_if(people,
                  [&](const registry::Person& person) { return !registry::matches_person(person, text); });
    std::ranges::stable_sort(people, {}, &registry::Person::retired);
    const std::size_t count = people.size();
    people.resize(std::min(count, limit));
    return {std::move(people), count};
}

registry::Person PersonnelRegister::create(const registry::PersonEdit& edit) const {
    registry::Person person = registry::edited({}, edit, workspace_.standards);
    const std::string number = registry::personnel_number(person.code);
    store::Store store = workspace_.open_store(store::Store::Missing::create);
    store.write([&] {
        if (const std::optional<registry::Person> known = store.personnel().find(number)) {
            throw Conflict(fmt::format("the digits {} belong to {} already, whatever the rank letter", number,
                                       known->code));
        }
        store.personnel().save(person, {clock_now(), actor_});
    });
    return person;
}

registry::Person PersonnelRegister::edit(std::string_view code, const registry::PersonEdit& edit) const {
    store::Store store = workspace_.open_store();
    registry::Person person;
    store.write([&] {
        person = registry::edited(find_in(store, code), edit, workspace_.standards);
        store.personnel().save(person, {clock_now(), actor_});
    });
    return person;
}

registry::Person PersonnelRegister::set_retired(std::string_view code, bool is_retired) const {
    store::Store store = workspace_.open_store();
    registry::Person person;
    store.write([&] {
        person = find_in(store, code);
        person.retired = is_retired;
        store.personnel().save(person, {clock_now(), actor_});
    });
    return person;
}

}  // namespace didban::services
