#include "dispatch/recommendation/matching.hpp"

#include <algorithm>
#include <limits>
#include <map>

namespace didban::dispatch {
namespace {

constexpr std::int64_t infinite_cost = std::numeric_limits<std::int64_t>::max() / 4;

/// The Hungarian method. There are at least as many columns as rows. Returns the row of each column, counted
/// from 1, or 0 for a column with no row.
std::vector<std::size_t> assign_rows(const std::vector<std::vector<std::int64_t>>& cost,
                                     std::size_t columns) {
    std::vector<std::int64_t> row_price(cost.size() + 1);
    std::vector<std::int64_t> column_price(columns + 1);
    std::vector<std::size_t> owner(columns + 1);
    for (std::size_t row = 1; row <= cost.size(); ++row) {
        std::vector<std::int64_t> slack(columns + 1, infinite_cost);
        std::vector<std::size_t> came_from(columns + 1);
        std::vector<bool> visited(columns + 1);
        std::size_t here = 0;
        for (owner[0] = row; owner[here] != 0;) {
            visited[here] = true;
            std::size_t nearest = 0;
            for (std::size_t column = 1; column <= columns; ++column) {
                if (visited[column]) {
                    continue;
                }
                const std::int64_t reduced =
                    cost[owner[here] - 1][column - 1] - row_price[owner[here]] - column_price[column];
                if (reduced < slack[column]) {
                    slack[column] = reduced;
                    came_from[column] = here;
                }
                if (slack[column] < slack[nearest]) {
                    nearest = column;
                }
            }
            const std::int64_t step = slack[nearest];
            for (std::size_t column = 0; column <= columns; ++column) {
                if (visited[column]) {
                    row_price[owner[column]] += step;
                    column_price[column] -= step;
                } else {
                    slack[column] -= step;
                }
            }
            here = nearest;
        }
        for (; here != 0; here = came_from[here]) {
            owner[here] = owner[came_from[here]];
        }
    }
    return {owner.begin() + 1, owner.end()};
}

}  // namespace

std::vector<std::optional<std::size_t>> match(const std::vector<std::vector<Bid>>& places) {
    std::map<std::size_t, std::size_t> column_of;
    for (const std::vector<Bid>& bids : places) {
        for (const Bid& bid : bids) {
            column_of.try_emplace(bid.unit, column_of.size());
        }
    }
    // A place that is matched to a column without a bid stays empty. That costs more than all bids together,
    // so it happens only when units are short.
    const std::size_t columns = column_of.size() + places.size();
    const auto count = static_cast<std::int64_t>(places.size());
    std::vector<std::vector<std::int64_t>> cost;
    for (const std::vector<Bid>& bids : places) {
        cost.emplace_back(columns, (count - std::ssize(cost) + 1) * (count + 1) * most_cost);
        for (const Bid& bid : bids) {
            cost.back()[column_of[bid.unit]] = bid.cost;
        }
    }
    const std::vector<std::size_t> owners = assign_rows(cost, columns);
    std::vector<std::optional<std::size_t>> chosen(places.size());
    for (const auto& [unit, column] : column_of) {
        if (const std::size_t row = owners[column]; row != 0 && cost[row - 1][column] <= most_cost) {
            chosen[row - 1] = unit;
        }
    }
    return chosen;
}

}  // namespace didban::dispatch
