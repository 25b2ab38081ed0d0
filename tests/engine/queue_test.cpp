// Which commands of a queue overlap, and which keep their order.
#include "src/queue/command_reader.hpp"
#include "src/sync/monitor.hpp"
#include "tests/fake_shader.hpp"

#include <catch2/catch.hpp>

#include <future>

namespace scoria::test {
namespace {

using namespace std::chrono_literals;

/// Two pieces of work, of which the first waits a while for the second to start.
struct Pair {
    Pair() {
        first->whenUsed = [this] {
            haveMet = secondStarted.get_future().wait_for(patience) == std::future_status::ready;
        };
        second->whenUsed = [this] { secondStarted.set_value(); };
    }

    /// Too large to share a job.
    void dispatch(const Program& program) {
        list.record(command::Dispatch{.program = &program, .bindings = noBindings(), .groupCount = {4096, 1, 1}});
    }

    /// A pass whose vertex shader is the second, so that it starts as its draw is planned.
    void draw() {
        second->facts.stage = VK_SHADER_STAGE_VERTEX_BIT;
        second->facts.hasSideEffects = true;
        list.record(command::BeginRendering{{.area = {{}, {8, 8}}}});
        list.recordDraw({&state, {.count = 3, .instanceCount = 1}});
        list.record(command::EndRendering());
    }

    /// Waiting is long only where it must end by itself.
    void expectOverlap(bool isExpected) {
        patience = isExpected ? 60'000ms : 50ms;
        Monitor monitor([](const std::string& /*reason*/) {});
        const CommandList* lists[] = {&list};
        CommandReader(engine, monitor).run(lists);
        CHECK(haveMet == isExpected);
    }

    QuietEngine engine{2};
    ChunkPool pool;
    CommandList list{pool};
    std::shared_ptr<FakeShader> first = std::make_shared<FakeShader>();
    std::shared_ptr<FakeShader> second = std::make_shared<FakeShader>();
    Program firstProgram = {first};
    Program secondProgram = {second};
    FakeShader fragment{VK_SHADER_STAGE_FRAGMENT_BIT};
    GraphicsShaders shaders = {.vertex = second.get(), .fragment = &fragment};
    VertexInput input;
    FixedFunctionState fixedFunction;
    DrawState state = {
        .shaders = &shaders, .vertexInput = &input, .fixedFunction = &fixedFunction, .bindings = noBindings()};
    std::promise<void> secondStarted;
    std::chrono::milliseconds patience = {};
    bool haveMet = false;
};

} // namespace

TEST_CASE_METHOD(Pair, "Dispatches overlap unless one writes what the other touches") {
    first->reads = {100, 200};
    first->writes = {200, 300};
    const auto [reads, writes, overlaps] =
        GENERATE(table<AddressRange, AddressRange, bool>({{{100, 200}, {300, 400}, true},
                                                          {{299, 300}, {}, false},
                                                          {{}, {100, 101}, false},
                                                          {{}, {250, 350}, false},
                                                          {kAllMemory, {}, false}}));
    second->reads = reads;
    second->writes = writes;
    dispatch(firstProgram);
    dispatch(secondProgram);
    expectOverlap(overlaps);
}

TEST_CASE_METHOD(Pair, "A barrier about all memory orders the stages that it names") {
    const auto [barrier, overlaps] =
        GENERATE(table<command::Barrier, bool>({{{kComputeStage, kComputeStage, true}, false},
                                                {{kComputeStage, kTransferStage, true}, true},
                                                {{kTransferStage, kComputeStage, true}, true},
                                                {{kAllStages, kAllStages, false}, true}}));
    dispatch(firstProgram);
    list.record(barrier);
    dispatch(secondProgram);
    expectOverlap(overlaps);
}

TEST_CASE_METHOD(Pair, "A front end runs beside the work that only its tiles wait for") {
    const bool waitsAtTiles = GENERATE(false, true);
    dispatch(firstProgram);
    SECTION("By a barrier") {
        list.record(command::Barrier{kComputeStage, waitsAtTiles ? kTileStage : kFrontEndStage, true});
    }
    SECTION("By the memory that it reads") {
        (waitsAtTiles ? fragment : *second).reads = first->writes = {100, 200};
    }
    draw();
    expectOverlap(waitsAtTiles);
}

TEST_CASE_METHOD(Pair, "Nothing overlaps once memory may have two addresses") {
    engine.mayHaveAliases = true;
    dispatch(firstProgram);
    dispatch(secondProgram);
    expectOverlap(false);
}

TEST_CASE("Labels that are never closed are freed without recursion") {
    Labels labels;
    labels.push("frame");
    const Labels outer = labels;
    for (int i = 0; i < 500'000; ++i) {
        labels.push("leak");
    }
    labels = outer;
    CHECK(labels.describe() == ", under the label \"frame\"");
}

} // namespace scoria::test
