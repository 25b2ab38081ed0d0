// What the command line chooses. main.cpp describes each option.
#pragma once

#include <cstdint>
#include <string>

namespace scoria::differential {

struct Options {
    uint32_t first = 0;
    uint32_t count = 300;
    uint32_t llvmPercent = 25;
    bool allPaths = false;
    std::string reference;
    std::string translator;
    bool validate = false;
    bool reduce = false;
    bool show = false;
    bool progress = false;
    uint32_t patienceSeconds = 120;
};

const Options& options();

} // namespace scoria::differential
