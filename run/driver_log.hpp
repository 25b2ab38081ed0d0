// What the driver says in every process of a run, wherever their standard error goes. It sets SCORIA_LOG.
#pragma once

#include "cli/scratch_folder.hpp"

#include <initializer_list>
#include <string_view>

namespace scoria::run {

class DriverLog {
public:
    struct Matches {
        size_t count = 0;
        std::string first;
    };

    DriverLog();
    /// Appends the lines to the SCORIA_LOG of the caller, which may be another scoria-run.
    ~DriverLog();

    /// The messages that begin with these words.
    [[nodiscard]] Matches find(std::string_view start) const { return findAny({start}); }
    [[nodiscard]] Matches findAny(std::initializer_list<std::string_view> starts) const;

private:
    cli::ScratchFolder folder_;
    std::string path_;
    std::string callersPath_;
};

} // namespace scoria::run
