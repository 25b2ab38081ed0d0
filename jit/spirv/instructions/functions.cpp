#include "jit/spirv/instructions/functions.hpp"

#include "jit/spirv/instructions/clock.hpp"
#include "jit/spirv/instructions/probes.hpp"
#include "jit/spirv/module/stack_guard.hpp"
#include "jit/spirv/storage/checks.hpp"
#include "jit/spirv/storage/subgroup_lanes.hpp"
#include "jit/spirv/values/families.hpp"
#include <utility>

namespace scoria::jit::spirv {
namespace {

using ir::Value;

/// About. A block that is never reached takes time too, and a switch gives it any number of steps.
constexpr size_t kStepsPerBlock = 4;

void emitCall(Context& context, const Instruction& instruction) {
    std::vector<Object> arguments;
    for (const Id argument : instruction.from(3)) {
        arguments.push_back(context.values.object(argument));
    }
    context.values.define(instruction.result(), inlineFunction(context, instruction[2], std::move(arguments)));
}

void emitGlsl(Context& context, const Instruction& instruction) {
    if (!emitGlslGeometry(context.values, instruction) && !emitGlslComponentwise(context, instruction) &&
        !emitGlslPacking(context.values, instruction) && !emitGlslInterpolation(context, instruction)) {
        refuse("GLSL.std.450 instruction " + std::to_string(instruction[3]) + " is not supported");
    }
}

void emitInstruction(Context& context, const Instruction& instruction) {
    if (instruction.line != context.line) {
        context.line = instruction.line;
        hostAddress(context, context.line);
    }
    context.builder.setMayFuse(instruction.definesValue() && context.values.mayTransform(instruction));
    if (instruction.opcode() == spv::OpFunctionCall) {
        emitCall(context, instruction);
    } else if (instruction.opcode() == spv::OpExtInst &&
               context.module.instructionSet(instruction[2]) == InstructionSet::Printf) {
        emitPrintf(context, instruction);
    } else if (instruction.opcode() == spv::OpExtInst) {
        emitGlsl(context, instruction);
    } else if (!emitRayQueryCopy(context, instruction) && !emitMemory(context, instruction) &&
               !emitPointer(context, instruction) && !emitPure(context.values, instruction) &&
               !emitImage(context, instruction) && !emitAtomic(context, instruction) &&
               !emitFragment(context, instruction) && !emitGeometry(context, instruction) &&
               !emitSubgroup(context, instruction) && !emitMesh(context, instruction) &&
               !emitClock(context, instruction) && !emitRayQuery(context, instruction) &&
               !emitRayCall(context, instruction) && !emitCooperativeMatrix(context, instruction)) {
        refuse("opcode " + std::to_string(instruction.opcode()) + " is not supported");
    }
}

/// IR variables that carry a value from several places to one.
class Carrier {
public:
    Carrier() = default;

    Carrier(Values& values, const Type& type) : type_(&type) {
        for (const Value zero : values.zeros(type)) {
            variables_.push_back(values.builder().variable(zero));
        }
    }

    void set(const Scalars& scalars) const {
        requireShape(scalars, *type_);
        for (size_t i = 0; i < scalars.size(); ++i) {
            variables_[i].set(scalars[i]);
        }
    }

    [[nodiscard]] Object get() const {
        Object result = {type_};
        for (const ir::Variable& variable : variables_) {
            result.values.push_back(variable.get());
        }
        return result;
    }

private:
    const Type* type_ = nullptr;
    std::vector<ir::Variable> variables_;
};

class Inliner {
public:
    Inliner(Context& context, Id id)
        : context_(context), values_(context.values), function_(context.module.function(id)),
          plan_(context.program.plans.at(id)), baseDepth_(values_.depth()) {}

    Object run(std::vector<Object> arguments) {
        require(arguments.size() == function_.parameters.size(), "a call has the wrong number of arguments");
        for (size_t i = 0; i < arguments.size(); ++i) {
            values_.define(function_.parameters[i].result(), std::move(arguments[i]));
        }
        if (!plan_.returnsOnce) {
            returned_ = Carrier(values_, *function_.returnType);
        }
        values_.charge(plan_.steps.size() / kStepsPerBlock);
        for (const Step& step : plan_.steps) {
            follow(step);
        }
        if (!plan_.returnsOnce) {
            return returned_.get();
        }
        return result_.type != nullptr ? result_ : Object{function_.returnType, values_.zeros(*function_.returnType)};
    }

private:
    struct OpenRegion {
        bool isEmitted;
        bool isLoop;
        bool isLeft = false; ///< Whether some break leads to its end.
    };

    void follow(const Step& step) {
        if (step.kind == StepKind::BeginBlock || step.kind == StepKind::BeginLoop) {
            begin(step);
        } else if (step.kind == StepKind::End) {
            end();
        } else if (isReached_) {
            followReached(step);
        }
    }

    void followReached(const Step& step) {
        switch (step.kind) {
        case StepKind::DeclarePhis: declarePhis(*step.block); break;
        case StepKind::Body: emitBody(*step.block); break;
        case StepKind::SetPhis: setPhis(*step.block, *step.target); break;
        case StepKind::SetResult: setResult(step.block->terminator[0]); break;
        case StepKind::Break: breakOut(step); break;
        case StepKind::Kill:
            emitDemotion(context_);
            context_.builder.breakOut(values_.region(1));
            isReached_ = false;
            break;
        default: break;
        }
    }

    void begin(const Step& step) {
        const bool isLoop = step.kind == StepKind::BeginLoop;
        // The checks of a strict run make a short loop look long, and most of them fold away once it is written out.
        const bool unrolls = isLoop && (step.block->asksForUnrolling || context_.program.strict.isOn);
        const ir::Flags hint = unrolls ? ir::kUnrolls : ir::kNoFlags;
        open_.push_back({isReached_, isLoop});
        if (isReached_) {
            values_.enter(isLoop ? beginCountedLoop(context_, hint) : context_.builder.beginBlock());
        }
    }

    void end() {
        const OpenRegion region = open_.back();
        open_.pop_back();
        context_.pendingExits -= region.isLeft ? 1 : 0;
        context_.info.hasLoops |= region.isLoop && isReached_;
        if (region.isEmitted && region.isLoop) {
            context_.tools.loops.pop_back();
        }
        if (region.isEmitted) {
            values_.leave();
        }
        isReached_ = region.isLeft || (isReached_ && !region.isLoop);
    }

    void declarePhis(const Block& block) {
        for (const Instruction& phi : block.phis) {
            phis_[phi.result()] = Carrier(values_, values_.resultType(phi));
        }
    }

    void setPhis(const Block& from, const Block& to) {
        values_.charge(to.phis.size());
        for (const Instruction& phi : to.phis) {
            if (const Id incoming = incomingValue(phi, from); incoming != 0) {
                phis_.at(phi.result()).set(values_.data(incoming, values_.resultType(phi)));
            }
        }
    }

    void setResult(Id id) {
        if (plan_.returnsOnce) {
            result_ = values_.object(id);
            require(result_.place.space != Space::Local, "a function returns a pointer to a local variable");
        } else {
            returned_.set(values_.data(id, *function_.returnType));
        }
    }

    void keepIfEscaping(const Instruction& instruction) {
        if (plan_.escapes.empty() || !instruction.definesValue()) {
            return;
        }
        if (const auto escape = plan_.escapes.find(instruction.result()); escape != plan_.escapes.end()) {
            values_.keep(escape->first, baseDepth_ + escape->second);
        }
    }

    void emitBody(const Block& block) {
        for (const Instruction& phi : block.phis) {
            keepIfEscaping(phi);
            values_.define(phi.result(), phis_.at(phi.result()).get());
        }
        countBlock(context_, block);
        for (const Instruction& instruction : block.body) {
            // A variable elsewhere could be used after its region has ended.
            require(instruction.opcode() != spv::OpVariable || &block == function_.blocks.data(),
                    "a variable is declared outside its function's first block");
            keepIfEscaping(instruction);
            emitInstruction(context_, instruction);
        }
        countWaysOut(context_, block);
    }

    Value isTaken(const Step& step) {
        const Instruction& branch = step.block->terminator;
        if (branch.opcode() == spv::OpBranchConditional) {
            const Value condition = values_.number(branch[0], As::Bool);
            return step.isFirstEdge ? condition : !condition;
        }
        const Value selector = values_.number(branch[0], As::Unsigned);
        const uint64_t mask = UINT64_MAX >> (64 - values_.object(branch[0]).type->width);
        values_.charge(step.cases.size());
        Value matches = context_.builder.boolean(false);
        for (const uint64_t literal : step.cases) {
            matches = matches | equal(selector, literal & mask);
        }
        return step.isFirstEdge ? !matches : matches;
    }

    void breakOut(const Step& step) {
        Value condition = context_.builder.boolean(true);
        if (step.condition != Condition::Always) {
            condition = step.condition == Condition::Taken ? isTaken(step) : !isTaken(step);
        }
        const std::optional<uint64_t> known = context_.builder.constantBits(condition);
        if (known == uint64_t{0}) {
            return;
        }
        context_.builder.breakIf(values_.region(baseDepth_ + step.depth + 1), condition);
        context_.pendingExits += std::exchange(open_[step.depth].isLeft, true) ? 0 : 1;
        isReached_ = !known;
    }

    Context& context_;
    Values& values_;
    const Function& function_;
    const Plan& plan_;
    uint32_t baseDepth_;
    std::vector<OpenRegion> open_;
    bool isReached_ = true;
    std::unordered_map<Id, Carrier> phis_;
    Carrier returned_;
    Object result_;
};

} // namespace

Object inlineFunction(Context& context, Id function, std::vector<Object> arguments) {
    checkStack();
    return Inliner(context, function).run(std::move(arguments));
}

} // namespace scoria::jit::spirv
