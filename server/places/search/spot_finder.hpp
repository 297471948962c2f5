#pragma once

#include "places/search/host.hpp"
#include "places/search/spots.hpp"
#include "places/shape.hpp"

namespace didban::places {

/// Does the work of find_spots() for one reading. Each `place_` function that returns a bool adds spots only
/// if the address has its form.
class SpotFinder {
public:
    SpotFinder(const Reading& reading, const Address& address)
        : reading_(reading), address_(address), host_(choose_host(reading)), street_(*host_.place) {}

    std::vector<Spot> find();

private:
    /// Streets that come this close meet. Lines are drawn along the middle of wide roads, and stop at
    /// squares.
    static constexpr double junction_gap_m = 60;
    static constexpr double junction_radius_m = 60;
    static constexpr double least_radius_m = 20;
    /// How far from a junction «بعد از» and its like usually put an address, and how far they may.
    static constexpr double usual_offset_m = 90;
    static constexpr double offset_radius_m = 250;
    /// How far into a long street an address usually is, when it is named after the street that leads to it.
    static constexpr double usual_depth_m = 190;
    /// The middle of a street is a good enough guess when it reaches no farther than this.
    static constexpr double short_street_m = 260;
    /// The distance between the stretches that are offered along a long street.
    static constexpr double stretch_m = 400;

    /// A place of the address other than the host, and the point of the host that is nearest to it.
    struct Reference {
        const Mention* mention = nullptr;
        Role relation = Role::name;
        Meeting meeting;
    };

    static const std::string& name_of(const Mention& mention) { return mention.place->names.front(); }

    /// Returns a point a kilometre away in the direction that a word gives, if it gives one.
    static std::optional<Position> compass_side(Position from, Role role);

    /// Returns words such as «حدود ۵۰۰ متری».
    static std::string about_metres(double metres);

    // spots.cpp: the steps that all cases share.
    std::vector<const Mention*> mentions_apart() const;
    void collect_references();
    double coherence() const;
    void add(std::string name, Kind kind, Position position, double radius_m, double share = 1);
    void add_whole();
    std::string name_with(std::string_view relation, const Reference& reference) const;
    Position along(Position from, Position to, double metres) const;
    std::pair<Position, Position> ends_from(Position point) const;

    // spots_at_distance.cpp: distances that the address states.
    const StatedDistance* distance_from(const Mention& mention) const;
    void cover_other_distances(Spot& spot) const;
    bool place_away_from_host();
    void place_at_distance(const Reference& reference, const StatedDistance& distance);

    // spots_at_reference.cpp: places that are named after the street.
    bool place_between();
    const Reference* best_reference() const;
    bool place_at_reference();
    void add_corner(const Reference& reference, double share);
    void add_stretch(const Reference& reference, Position position, double share);
    std::optional<Position> side_of(const Reference& reference) const;
    void place_past(const Reference& reference);

    // spots_on_street.cpp: a street with nothing named after it.
    bool place_from_entrance();
    bool is_bare_pair(const Reference& entrance) const;
    std::optional<Position> said_side(Position from) const;
    void place_on_whole_street();

    const Reading& reading_;
    const Address& address_;
    const Mention& host_;
    const Place& street_;
    /// The places that are named before and after the host.
    std::vector<Reference> earlier_;
    std::vector<Reference> later_;
    /// The last name that the position rests on, and the distance that moved it.
    const Mention* last_used_ = &host_;
    const StatedDistance* used_distance_ = nullptr;
    std::vector<Spot> spots_;
};

}  // namespace didban::places
