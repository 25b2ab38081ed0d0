// Catch2's entry point, with this program's own options.
#define CATCH_CONFIG_RUNNER
#include "options.hpp"

#include <catch2/catch.hpp>

namespace {

scoria::differential::Options chosen;

} // namespace

const scoria::differential::Options& scoria::differential::options() {
    return chosen;
}

int main(int argc, char** argv) {
    using Catch::clara::Opt;
    Catch::Session session;
    session.cli(session.cli() | Opt(chosen.first, "seed")["--first"]("the first seed") |
                Opt(chosen.count, "number")["--count"]("how many seeds to run") |
                Opt(chosen.llvmPercent, "percent")["--llvm"]("the share of seeds that LLVM compiles too") |
                Opt(chosen.allPaths)["--all-paths"]("run each seed on both tiers and every instruction set") |
                Opt(chosen.reference, "manifest")["--reference"]("take the expected bytes from another driver") |
                Opt(chosen.translator, "command")["--translator"]("pass each shader through another compiler") |
                Opt(chosen.validate)["--validate"]("turn the validation layer on, if it is new enough") |
                Opt(chosen.reduce)["--reduce"]("cut each failing program down before printing it") |
                Opt(chosen.show)["--show"]("print each program before it runs") |
                Opt(chosen.progress)["--progress"]("print lines for scripts/differential, and no programs") |
                Opt(chosen.patienceSeconds, "seconds")["--patience"]("end with SIGALRM if a seed takes longer"));
    const int status = session.applyCommandLine(argc, argv);
    return status != 0 ? status : session.run();
}
