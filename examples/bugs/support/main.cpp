// Runs one of the programs, and says whether its result is right.
#include "bugs/support/programs.hpp"
#include "cli/help.hpp"

#include <cstdio>
#include <exception>

namespace {

using namespace scoria::bugs;

struct Program {
    const char* name;
    Outcome (*run)(const Device& device, bool isFixed);
    const char* bug;
};

constexpr Program kPrograms[] = {
    {"fresh-memory", freshMemory, "adds to a buffer that it never cleared"},
    {"load-dont-care", loadDontCare, "draws over a picture that it does not load"},
    {"store-dont-care", storeDontCare, "reads a picture that it did not store"},
    {"undefined-layout", undefinedLayout, "moves a picture from the layout UNDEFINED"},
    {"fresh-shared-memory", freshSharedMemory, "takes shared memory to start as zeros"},
    {"unwritten-output", unwrittenOutput, "writes a fragment's colour in only one branch"},
    {"missing-barrier", missingBarrier, "has no barrier between two dispatches"},
    {"workgroup-order", workgroupOrder, "takes workgroups to run in order"},
    {"missing-flush", missingFlush, "does not flush what the host wrote"},
    {"missing-invalidate", missingInvalidate, "does not invalidate what the host reads"},
    {"subgroup-size", subgroupSize, "takes a subgroup to have at least 16 invocations"},
    {"shared-race", sharedRace, "has no barrier between a write and a read of shared memory"},
    {"out-of-bounds", outOfBounds, "reads one element past the end of a buffer"},
    {"wild-address", wildAddress, "uses the address of a buffer that it has destroyed"},
    {"unset-state", unsetState, "never sets a dynamic state"},
};

std::string usage() {
    constexpr size_t kNameColumns = 22;
    std::string text = "usage: scoria-bugs NAME [--fixed] | --help | --version\n"
                       "Runs a program that has one classic bug, on the driver that the Vulkan loader finds.\n"
                       "With --fixed, the program is correct. The exit status is 1 if its result is wrong.\n\n";
    for (const Program& program : kPrograms) {
        text.append("  ").append(program.name).append(kNameColumns - std::strlen(program.name), ' ');
        text.append(program.bug).append("\n");
    }
    return text;
}

int judge(const char* name, const Outcome& outcome) {
    for (size_t i = 0; i < outcome.expected.size(); ++i) {
        if (outcome.got.at(i) != outcome.expected[i]) {
            std::printf("%s: the result is wrong: word %zu is 0x%08x, and not 0x%08x\n", name, i, outcome.got[i],
                        outcome.expected[i]);
            return 1;
        }
    }
    std::printf("%s: the result is right\n", name);
    return 0;
}

} // namespace

int main(int argumentCount, char** arguments) {
    if (scoria::cli::answerHelpOrVersion("scoria-bugs", usage().c_str(), argumentCount, arguments)) {
        return 0;
    }
    const bool isFixed = argumentCount == 3 && std::string_view(arguments[2]) == "--fixed";
    const std::string_view name = argumentCount == 2 || isFixed ? arguments[1] : "";
    for (const Program& program : kPrograms) {
        if (name != program.name) {
            continue;
        }
        try {
            const Device device;
            return judge(program.name, program.run(device, isFixed));
        } catch (const std::exception& error) {
            std::fprintf(stderr, "scoria-bugs: %s\n", error.what());
            return 1;
        }
    }
    std::fputs(usage().c_str(), stderr);
    return 2;
}
