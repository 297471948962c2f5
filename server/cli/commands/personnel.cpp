#include <limits>

#include "cli/listing.hpp"
#include "cli/workspace_options.hpp"
#include "services/personnel/personnel_register.hpp"

namespace didban::cli {
namespace {

registry::PersonEdit person_edit_from(const Arguments& arguments) {
    return {arguments.get("CODE"), arguments.get("--name"), arguments.get("--rank"),
            arguments.get("--phone")};
}

int print_people(const std::vector<registry::Person>& people, const Arguments& arguments) {
    std::vector<Properties> rows;
    std::ranges::transform(people, std::back_inserter(rows), std::mem_fn(&registry::Person::properties));
    print_rows(rows, arguments);
    return 0;
}

int list_personnel(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    const services::PersonnelRegister people(workspace, "command line");
    return print_people(people.search("", std::numeric_limits<std::size_t>::max()).people, arguments);
}

int add_person(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    const services::PersonnelRegister people(workspace, "command line");
    return print_people({people.create(person_edit_from(arguments))}, arguments);
}

int edit_person(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    const services::PersonnelRegister people(workspace, "command line");
    registry::PersonEdit edit = person_edit_from(arguments);
    // The code only says who is meant. It may still have the letter from before a promotion.
    edit.code.reset();
    return print_people({people.edit(arguments.get("CODE").value(), edit)}, arguments);
}

int set_person_retired(const Arguments& arguments, bool is_retired) {
    const services::Workspace workspace = open_workspace(arguments);
    const services::PersonnelRegister people(workspace, "command line");
    return print_people({people.set_retired(arguments.get("CODE").value(), is_retired)}, arguments);
}

}  // namespace

Command personnel_command() {
    const Option code{"CODE", "A personnel code such as P52128, or its five digits", Option::required};
    const std::vector<Option> fields{
        code,
        {"--name", "The person's name", Option::value, "TEXT"},
        {"--rank", "A named rank such as senior or ارشد, or the letter B, I or P", Option::value, "RANK"},
        {"--phone", "A telephone number", Option::value, "TEXT"}};
    return {"personnel",
            "List, add and change the people in the register of personnel",
            {},
            list_personnel,
            {{"list", "List everybody", {}, list_personnel},
             {"add", "Register a person", fields, audited(add_person)},
             {"edit", "Change a person's name, rank or telephone", fields, audited(edit_person)},
             {"retire",
              "Mark a person as retired; their number is never given to another",
              {code},
              audited([](const Arguments& arguments) { return set_person_retired(arguments, true); })},
             {"restore", "Bring a retired person back", {code}, audited([](const Arguments& arguments) {
                  return set_person_retired(arguments, false);
              })}}};
}

}  // namespace didban::cli
