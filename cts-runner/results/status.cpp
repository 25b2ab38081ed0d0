#include "cts-runner/results/status.hpp"

#include "cts-runner/support/text.hpp"

namespace scoria::cts {
namespace {

template <typename Value>
struct Named {
    std::string_view name;
    Value value;
};

// The first name of a status is the one that is written.
constexpr Named<Status> kStatusNames[] = {
    {"Pass", Status::Pass},
    {"Warn", Status::Warn},
    {"Skip", Status::Skip},
    {"Flake", Status::Flake},
    {"Fail", Status::Fail},
    {"Crash", Status::Crash},
    {"Timeout", Status::Timeout},
    {"Missing", Status::Missing},
    {"ExpectedFail", Status::ExpectedFail},
    {"KnownFlake", Status::Flake},
    {"UnexpectedPass", Status::Pass},
    {"NotSupported", Status::Skip},
    {"QualityWarning", Status::Warn},
    {"CompatibilityWarning", Status::Warn},
    {"CapabilityWarning", Status::Warn},
    {"Waiver", Status::Warn},
    {"ResourceError", Status::Fail},
    {"InternalError", Status::Fail},
    {"DeviceLost", Status::Crash},
};

constexpr Named<Verdict> kVerdictNames[] = {
    {"ok", Verdict::Ok},
    {"excluded", Verdict::Excluded},
    {"known-failure", Verdict::KnownFailure},
    {"known-flake", Verdict::KnownFlake},
    {"regression", Verdict::Regression},
    {"improvement", Verdict::Improvement},
    {"unconfirmed", Verdict::Unconfirmed},
};

template <typename Value>
std::optional<Value> valueIn(std::span<const Named<Value>> table, std::string_view name) {
    for (const Named<Value>& row : table) {
        if (equalsIgnoringCase(row.name, name)) {
            return row.value;
        }
    }
    return std::nullopt;
}

template <typename Value>
std::string_view nameIn(std::span<const Named<Value>> table, Value value) {
    for (const Named<Value>& row : table) {
        if (row.value == value) {
            return row.name;
        }
    }
    return "absent";
}

} // namespace

std::string_view nameOf(Status status) {
    return nameIn<Status>(kStatusNames, status);
}

std::string_view nameOf(Verdict verdict) {
    return nameIn<Verdict>(kVerdictNames, verdict);
}

std::optional<Status> parseStatus(std::string_view text) {
    constexpr std::string_view kImprovement = "UnexpectedImprovement(";
    if (text.starts_with(kImprovement) && text.ends_with(')')) {
        text = text.substr(kImprovement.size(), text.size() - kImprovement.size() - 1);
    }
    return valueIn<Status>(kStatusNames, text);
}

std::optional<Verdict> parseVerdict(std::string_view text) {
    return valueIn<Verdict>(kVerdictNames, text);
}

Verdict compareStatus(Status baseline, Status now) {
    if (hasFailed(now)) {
        if (now == baseline || (baseline == Status::ExpectedFail && now != Status::Missing)) {
            return Verdict::KnownFailure;
        }
        const bool isMilder = now == Status::Fail && (baseline == Status::Crash || baseline == Status::Timeout);
        return isMilder ? Verdict::Improvement : Verdict::Regression;
    }
    if (hasPassed(baseline)) {
        return hasPassed(now) ? Verdict::Ok : Verdict::Regression;
    }
    const bool isCured = hasFailed(baseline) && now != Status::Flake && now != Status::NotRun;
    return isCured ? Verdict::Improvement : Verdict::Ok;
}

} // namespace scoria::cts
