#include "base/settings/final_report.hpp"

#include "base/settings/log.hpp"

#include <vector>

namespace scoria {
namespace {

ProcessMutex dueMutex;
/// It is never destroyed, as it is needed after the static objects of a program that links this in.
std::vector<const FinalReport*>* due = nullptr;

} // namespace

FinalReport::FinalReport(std::function<void()> write) : write_(std::move(write)) {
    origin_.note();
    const std::scoped_lock lock(dueMutex);
    due = due != nullptr ? due : new std::vector<const FinalReport*>();
    due->push_back(this);
}

FinalReport::~FinalReport() {
    const std::scoped_lock lock(dueMutex);
    if (std::erase(*due, this) != 0) {
        write();
    }
}

void FinalReport::writeAll() {
    const std::scoped_lock lock(dueMutex);
    if (due != nullptr) {
        for (const FinalReport* report : *due) {
            report->write();
        }
        due->clear();
    }
}

void FinalReport::write() const noexcept {
    try {
        if (!origin_.isAncestor()) {
            write_();
        }
    } catch (const std::bad_alloc&) {
        logLine("out of memory: a report is missing");
    }
}

} // namespace scoria
