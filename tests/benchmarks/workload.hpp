#pragma once

#include <random>
#include <string>
#include <vector>

#include "mqtt/subscriber.hpp"
#include "registry/asset.hpp"

namespace didban::bench {

using namespace mqtt;
using namespace registry;

/// A made-up fleet of 10,000 units in 100 towns of 20 km by 20 km, with 5,000 zones. Each day every unit
/// drives and reports every five seconds, 100 times, so a day is a million fixes. The units take turns,
/// which is the worst order for the store.
class Workload {
public:
    static constexpr std::size_t usual_units = 10'000;

    explicit Workload(std::size_t units = usual_units);

    Message next();

    /// Of the message that next() gave last.
    Time time() const;

    const std::string& code(std::size_t unit) const { return codes_.at(unit); }
    static Time first_time();
    static Box town(std::size_t number);
    static std::vector<Asset> zones();

private:
    struct Vehicle {
        double lat;
        double lon;
        double heading;
    };

    std::minstd_rand random_{1403};
    std::vector<std::string> codes_;
    std::vector<Vehicle> vehicles_;
    std::size_t sent_ = 0;
};

}  // namespace didban::bench
