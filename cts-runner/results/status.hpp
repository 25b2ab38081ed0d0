// What became of a case, in deqp-runner's words, and what that means given what was expected of it.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace scoria::cts {

enum class Status : uint8_t {
    Pass,
    Warn,
    Skip,
    Flake,
    Fail,
    Crash,
    Timeout,
    Missing,
    // Only in deqp-runner's results, where it stands for any kind of failure.
    ExpectedFail,
    NotRun,
};

inline constexpr std::array kOutcomes = {Status::Pass, Status::Warn,  Status::Skip,    Status::Flake,
                                         Status::Fail, Status::Crash, Status::Timeout, Status::Missing};

enum class Verdict : uint8_t {
    Ok,
    // On a skip list.
    Excluded,
    KnownFailure,
    KnownFlake,
    Regression,
    // The baseline is out of date.
    Improvement,
    // A failure that has yet to be run again. Only in the journal.
    Unconfirmed,
};

constexpr bool hasPassed(Status status) {
    return status == Status::Pass || status == Status::Warn || status == Status::Flake;
}

constexpr bool hasFailed(Status status) {
    return !hasPassed(status) && status != Status::Skip && status != Status::NotRun;
}

constexpr bool isUnexpected(Verdict verdict) {
    return verdict == Verdict::Regression || verdict == Verdict::Improvement;
}

std::string_view nameOf(Status status);
std::string_view nameOf(Verdict verdict);
// Takes deqp-runner's names and deqp-vk's own, in any letter case.
std::optional<Status> parseStatus(std::string_view text);
std::optional<Verdict> parseVerdict(std::string_view text);

// `baseline` is NotRun for a case that the baseline does not have.
Verdict compareStatus(Status baseline, Status now);

} // namespace scoria::cts
