// Walks the function once with the current value of each variable. A Block is opened only at the first Break that
// survives folding, so whatever it computes before then stays visible after it and needs no phi.
#include "jit/passes/passes.hpp"
#include "jit/passes/rewriter.hpp"
#include "jit/passes/structure.hpp"

#include <algorithm>

namespace scoria::ir {
namespace {

class Promoter : Rewriter {
public:
    explicit Promoter(const Function& function)
        : Rewriter(function), structure_(function), lastUses_(findLastUses(function, structure_)),
          regionIndex_(function.code.size(), kNone) {
        surveyRegions();
    }

    Function run() {
        for (Id id = 0; id < source_.code.size();) {
            id = step(id);
        }
        return finish();
    }

private:
    struct RegionFacts {
        std::vector<Id> changed; ///< Variables from outside that are set inside.
        Id firstBreak = kNone;
        size_t depth = 0;
    };

    struct Phi {
        Id variable = kNone;
        Variable header;
        Id headerValue = kNone;
        Value exit;
        Id exitValue = kNone; ///< At the latest exit.
        Id exitSet = kNone;
        bool exitsDiffer = false;
    };

    struct Frame {
        Id source = kNone;
        Region output;        ///< kNone until it is opened.
        Id innermostLoop = 0; ///< In the output.
        std::vector<Phi> phis;
        bool hasExit = false;
    };

    RegionFacts& factsOf(Id region) { return regions_[regionIndex_[region]]; }
    [[nodiscard]] bool isLoop(Id region) const { return source_.code[region].op == Op::Loop; }

    void surveyRegions() {
        std::vector<Id> lastSets(source_.code.size(), 0);
        for (Id id = 0; id < source_.code.size(); ++id) {
            const Instruction& instruction = source_.code[id];
            Id region = structure_.parent[id];
            if (isRegion(instruction.op)) {
                regionIndex_[id] = static_cast<Id>(regions_.size());
                regions_.push_back({.depth = region == kNone ? 0 : factsOf(region).depth + 1});
            } else if (instruction.op == Op::Break) {
                factsOf(instruction.a).firstBreak = std::min(factsOf(instruction.a).firstBreak, id);
            } else if (instruction.op == Op::Set) {
                const Id known = std::max(instruction.a, lastSets[instruction.a]);
                for (; region != kNone && region > known; region = structure_.parent[region]) {
                    factsOf(region).changed.push_back(instruction.a);
                }
                lastSets[instruction.a] = id;
            }
        }
    }

    /// Returns the next instruction to look at.
    Id step(Id id) {
        const Instruction& instruction = source_.code[id];
        switch (instruction.op) {
        case Op::Declare: replace(id, builder_.constant(instruction.type, 0)); break;
        case Op::Get: replace(id, valueOf(instruction.a)); break;
        case Op::Set: replace(instruction.a, valueOf(instruction.b)); break;
        case Op::Block:
        case Op::Loop: enter(id); break;
        case Op::Break: return leave(id);
        case Op::End: return close(id);
        case Op::Opaque:
        case SCORIA_ARITHMETIC_OPS:
        case SCORIA_LEAF_OPS:
        case SCORIA_CROSS_LANE_OPS:
        case SCORIA_ACCESS_OPS:
        case SCORIA_EFFECT_OPS: copy(id); break;
        }
        return id + 1;
    }

    void enter(Id region) {
        frames_.push_back({.source = region, .innermostLoop = frames_.empty() ? 0 : frames_.back().innermostLoop});
        if (isLoop(region)) {
            openWithParents(frames_.size() - 1);
        }
    }

    void openWithParents(size_t depth) {
        if (frames_[depth].output.id != kNone) {
            return;
        }
        size_t outermost = depth;
        Id end = structure_.end[frames_[depth].source];
        std::vector<size_t> needed = {depth};
        while (outermost > 0 && frames_[outermost - 1].output.id == kNone) {
            const Id region = frames_[--outermost].source;
            if (factsOf(region).firstBreak < end) {
                needed.push_back(outermost);
                end = structure_.end[region];
            }
        }
        std::for_each(needed.rbegin(), needed.rend(), [&](size_t index) { open(frames_[index]); });
    }

    void open(Frame& frame) {
        const Id end = structure_.end[frame.source];
        const bool loops = isLoop(frame.source);
        for (const Id variable : factsOf(frame.source).changed) {
            if (lastUses_[variable] < end) {
                continue;
            }
            Phi& phi = frame.phis.emplace_back(Phi{.variable = variable});
            if (loops) {
                phi.header = builder_.variable(valueOf(variable));
            }
            if (lastUses_[variable] > end) {
                phi.exit = builder_.emit({.op = Op::Declare, .type = source_.code[variable].type});
            }
        }
        frame.output = loops ? builder_.beginLoop(source_.code[frame.source].flags) : builder_.beginBlock();
        if (loops) {
            frame.innermostLoop = frame.output.id;
            for (Phi& phi : frame.phis) {
                replace(phi.variable, phi.header.get());
                phi.headerValue = valueOf(phi.variable).id();
            }
        }
    }

    void recordExit(Frame& frame) {
        for (Phi& phi : frame.phis) {
            if (!phi.exit.isSet()) {
                continue;
            }
            const Id value = valueOf(phi.variable).id();
            const bool holdsValue =
                value == phi.exitValue && phi.exitSet > frames_.back().innermostLoop && builder_.isVisible(phi.exitSet);
            if (!holdsValue) {
                phi.exitsDiffer = phi.exitsDiffer || (frame.hasExit && value != phi.exitValue);
                phi.exitValue = value;
                phi.exitSet = builder_.emit({.op = Op::Set, .a = phi.exit.id(), .b = value}).id();
            }
        }
        frame.hasExit = true;
    }

    Id leave(Id id) {
        const Id region = source_.code[id].a;
        const Value condition = valueOf(source_.code[id].b);
        const std::optional<uint64_t> known = builder_.constantBits(condition);
        if (known == 0) {
            return id + 1;
        }
        const size_t depth = factsOf(region).depth;
        const auto inner = frames_.begin() + static_cast<ptrdiff_t>(depth) + 1;
        const auto isOpen = [](const Frame& frame) { return frame.output.id != kNone; };
        if (known && !isLoop(region) && std::none_of(inner, frames_.end(), isOpen)) {
            frames_.erase(inner, frames_.end());
            return structure_.end[region];
        }
        openWithParents(depth);
        recordExit(frames_[depth]);
        builder_.breakIf(frames_[depth].output, condition, source_.code[id].flags);
        isReachable_ = !known;
        return nextReachable(id);
    }

    Id close(Id id) {
        Frame& frame = frames_.back();
        if (frame.output.id != kNone) {
            if (isReachable_ && isLoop(frame.source)) {
                setHeaders(frame);
            } else if (isReachable_) {
                recordExit(frame);
            }
            builder_.end(frame.output);
            isReachable_ = frame.hasExit;
            if (isReachable_) {
                readExits(frame);
            }
        }
        frames_.pop_back();
        return nextReachable(id);
    }

    void setHeaders(const Frame& frame) {
        for (const Phi& phi : frame.phis) {
            if (valueOf(phi.variable).id() != phi.headerValue) {
                phi.header.set(valueOf(phi.variable));
            }
        }
    }

    void readExits(const Frame& frame) {
        for (const Phi& phi : frame.phis) {
            if (phi.exit.isSet()) {
                const bool needsPhi = phi.exitsDiffer || !builder_.isVisible(phi.exitValue);
                replace(phi.variable, needsPhi ? Variable(phi.exit).get() : Value(&builder_, phi.exitValue));
            }
        }
    }

    [[nodiscard]] Id nextReachable(Id id) const {
        if (isReachable_) {
            return id + 1;
        }
        return frames_.empty() ? static_cast<Id>(source_.code.size()) : structure_.end[frames_.back().source];
    }

    Structure structure_;
    std::vector<Id> lastUses_;
    std::vector<Id> regionIndex_;
    std::vector<RegionFacts> regions_;
    std::vector<Frame> frames_;
    bool isReachable_ = true;
};

} // namespace

Function promoteVariables(const Function& function) {
    return Promoter(function).run();
}

} // namespace scoria::ir
