#include "cts-runner/running/scheduler.hpp"

#include "cts-runner/running/progress.hpp"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace scoria::cts {
namespace {

// Each batch pays for deqp-vk to build its group's tree, which takes seconds in the large groups. So batches are as
// large as they can be while every job still gets a few, to even out the end of the run.
constexpr size_t kBatchesPerJob = 2;
constexpr size_t kSmallestBatch = 50;
constexpr size_t kLargestBatch = 5000;
constexpr std::chrono::milliseconds kRefreshInterval{200};

size_t divideRoundingUp(size_t a, size_t b) {
    return (a + b - 1) / b;
}

class Scheduler {
public:
    Scheduler(const Deqp& deqp, const ScheduleSettings& settings, const Expectations& expectations, RunFolder& folder,
              Results& results)
        : deqp_(deqp), settings_(settings), expectations_(expectations), folder_(folder), results_(results) {}

    void run() {
        fillQueue();
        progress_.emplace(results_.size(), totalsOf(results_));
        {
            std::vector<std::jthread> workers;
            for (size_t i = 0; i < std::min(settings_.jobs, results_.size()); ++i) {
                workers.emplace_back([this] { work(); });
            }
            std::unique_lock lock(mutex_);
            while (!changed_.wait_for(lock, kRefreshInterval, [&] { return isOver(); })) {
                progress_->refresh();
            }
            changed_.notify_all();
        }
        if (error_) {
            std::rethrow_exception(error_);
        }
    }

private:
    bool isOver() const { return stopRequested() || (queue_.empty() && busyWorkers_ == 0); }

    // Recorded results are judged afresh, since a resumed run may have other expectations.
    void fillQueue() {
        std::vector<uint32_t> pending;
        for (uint32_t i = 0; i < results_.size(); ++i) {
            const std::string name = results_.cases().name(i);
            Result result = results_[i];
            if (const std::optional<Result> skipped = expectations_.skipped(name)) {
                result = *skipped;
            } else if (result.status == Status::NotRun) {
                pending.push_back(i);
            } else if (result.verdict == Verdict::Unconfirmed && needsRetry(name, result.status)) {
                queue_.push_back({i});
            } else {
                result.verdict = expectations_.judge(name, result.status);
            }
            results_.set(i, result);
        }
        std::vector<Batch> batches = planBatches(results_.cases(), pending, settings_.jobs, settings_.batchSize);
        queue_.insert(queue_.begin(), std::make_move_iterator(batches.begin()), std::make_move_iterator(batches.end()));
    }

    bool needsRetry(const std::string& name, Status status) const {
        return settings_.retry && hasFailed(status) && status != Status::Missing &&
               isUnexpected(expectations_.judge(name, status));
    }

    void work() {
        const BatchListener listener{.onCase = [this](CaseRun run) { finishCase(std::move(run)); },
                                     .onWarning = [this](const std::string& text) { warn(text); }};
        try {
            for (std::vector<std::string> names = takeBatch(); !names.empty(); names = takeBatch()) {
                runBatch(deqp_, settings_.batch, names, listener);
                const std::lock_guard lock(mutex_);
                --busyWorkers_;
                changed_.notify_all();
            }
        } catch (...) {
            const std::lock_guard lock(mutex_);
            error_ = error_ ? error_ : std::current_exception();
            requestStop();
        }
    }

    // Empty when the run is over.
    std::vector<std::string> takeBatch() {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return !queue_.empty() || isOver(); });
        std::vector<std::string> names;
        if (!isOver()) {
            for (const uint32_t index : queue_.front()) {
                names.push_back(results_.cases().name(index));
            }
            queue_.pop_front();
            ++busyWorkers_;
        }
        return names;
    }

    void warn(const std::string& text) {
        const std::lock_guard lock(mutex_);
        progress_->say("scoria-cts: " + text);
    }

    // Makes one result of a failure and of the run alone that followed it.
    Result settle(const std::string& name, const Result& first, const Result& second) const {
        if (hasFailed(second.status) || expectations_.judge(name, second.status) == Verdict::Regression) {
            return second;
        }
        return {.status = Status::Flake,
                .seconds = first.seconds,
                .message =
                    fmt::format("{} alone, after {}: {}", nameOf(second.status), nameOf(first.status), first.message)};
    }

    void finishCase(CaseRun run) {
        const std::lock_guard lock(mutex_);
        const auto index = static_cast<uint32_t>(results_.cases().find(run.name).value());
        const Result earlier = results_[index];
        const bool isRetry = earlier.verdict == Verdict::Unconfirmed;
        Result result = isRetry ? settle(run.name, earlier, run.result) : run.result;
        result.verdict = expectations_.judge(run.name, result.status);
        if (result.status == Status::Missing) {
            const std::string origin = results_.cases().origin(index).text();
            result.message = fmt::format("{}{}this deqp-vk has no such case", origin, origin.empty() ? "" : ": ");
        } else if (hasFailed(run.result.status)) {
            folder_.saveLogs(run);
        }
        if (!isRetry && needsRetry(run.name, result.status)) {
            result.verdict = Verdict::Unconfirmed;
            queue_.push_back({index});
            changed_.notify_all();
        } else {
            progress_->add(result);
        }
        folder_.record(run.name, result);
        results_.set(index, result);
        if (!isRetry && result.verdict != Verdict::Ok && result.verdict != Verdict::KnownFailure) {
            progress_->say(fmt::format("{} {}", nameOf(result.status), run.name));
        }
    }

    const Deqp& deqp_;
    const ScheduleSettings& settings_;
    const Expectations& expectations_;

    // Guards all that follows.
    std::mutex mutex_;
    std::condition_variable changed_;
    RunFolder& folder_;
    Results& results_;
    std::optional<Progress> progress_;
    std::deque<Batch> queue_;
    size_t busyWorkers_ = 0;
    std::exception_ptr error_;
};

} // namespace

std::vector<Batch> planBatches(const CaseSet& cases, const std::vector<uint32_t>& pending, size_t jobs,
                               size_t batchSize) {
    if (batchSize == 0) {
        const size_t share = divideRoundingUp(pending.size(), jobs == 1 ? 1 : jobs * kBatchesPerJob);
        batchSize = std::clamp(share, kSmallestBatch, kLargestBatch);
    }
    std::vector<Batch> batches;
    for (auto next = pending.begin(); next != pending.end();) {
        const std::string_view group = topGroup(cases.group(*next));
        const auto end =
            std::find_if(next, pending.end(), [&](uint32_t i) { return topGroup(cases.group(i)) != group; });
        for (size_t parts = divideRoundingUp(end - next, batchSize); parts > 0; --parts) {
            const auto count = static_cast<ptrdiff_t>(divideRoundingUp(end - next, parts));
            batches.emplace_back(next, next + count);
            next += count;
        }
    }
    std::sort(batches.begin(), batches.end(),
              [](const Batch& a, const Batch& b) { return std::pair(b.size(), a[0]) < std::pair(a.size(), b[0]); });
    return batches;
}

void runCases(const Deqp& deqp, const ScheduleSettings& settings, const Expectations& expectations, RunFolder& folder,
              Results& results) {
    Scheduler(deqp, settings, expectations, folder, results).run();
}

} // namespace scoria::cts
