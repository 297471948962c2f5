#include "fleet/events/shared_name.hpp"

#include "codes/persian.hpp"
#include "fleet/events/event_detector.hpp"
#include "util/text.hpp"

namespace didban::fleet {
namespace {

/// Each user who has reported under a device's name is stored as a condition of the device.
constexpr std::string_view user_condition = "owntracks_user/";
constexpr std::size_t most_users = 8;

}  // namespace

void warn_of_shared_name(const decode::Report& report, Unit& device, const Arrival& arrival,
                         FleetRepository& repository) {
    if (report.user.empty() || !arrival.is_news()) {
        return;
    }
    std::vector<std::string> users;
    for (const std::string& condition : device.conditions) {
        if (condition.starts_with(user_condition)) {
            users.push_back(condition.substr(user_condition.size()));
        }
    }
    const std::string user = ascii_lower(report.user);
    if (users.size() >= most_users || !device.set(std::string(user_condition) + user, true, repository) ||
        users.empty()) {
        return;
    }
    users.push_back(user);
    const std::string names = join(users, ", ");
    const Bilingual name = code_phrase(device.code);
    repository.add_event(
        {arrival.received,
         "shared_device_name",
         device.code,
         user,
         true,
         {fmt::format("چند کاربر برنامهٔ ردیاب ({}) نام دستگاه یکسان {} دارند و "
                      "موقعیت آنها مخلوط شده است. به هر گوشی یک شناسهٔ دستگاه جدا بدهید",
                      isolate_left_to_right(names), name.fa),
          fmt::format("The OwnTracks users {} have the same device name, {}, so their positions are mixed. "
                      "Give each phone its own Device ID",
                      names, name.en)}});
}

}  // namespace didban::fleet
