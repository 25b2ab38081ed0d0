#include "jit/ir/shortcuts.hpp"

namespace scoria::ir {

void updateIfAny(Value condition, std::span<Vector4> values, FunctionRef<void()> work, Need need) {
    struct Carried {
        Value* value;
        Value before;
        Variable variable;
    };
    Builder& builder = condition.builder();
    std::vector<Carried> carried;
    for (Vector4& vector : values) {
        for (Value& value : vector) {
            if (value.isSet()) {
                carried.push_back({&value, value, builder.variable(value)});
            }
        }
    }
    const Value isSkipped = !anyLane(condition);
    const Region region = builder.beginBlock();
    builder.breakIf(region, isSkipped, need == Need::Rare ? kUsual : kNoFlags);
    work();
    for (const Carried& each : carried) {
        each.variable.set(*each.value);
    }
    builder.end(region);
    for (const Carried& each : carried) {
        *each.value = each.value->id() == each.before.id() ? each.before : each.variable.get();
    }
}

void replaceWhere(Value condition, std::span<Vector4> values, FunctionRef<void()> work, Need need) {
    const std::vector<Vector4> before(values.begin(), values.end());
    const auto workAndSelect = [&] {
        work();
        for (size_t i = 0; i < values.size() * 4; ++i) {
            Value& value = values[i / 4][i % 4];
            value = value.isSet() ? select(condition, value, before[i / 4][i % 4]) : value;
        }
    };
    updateIfAny(condition, values, workAndSelect, need);
}

Vector4 chooseIfAny(Value condition, FunctionRef<Vector4()> general, FunctionRef<Vector4()> special) {
    Builder& builder = condition.builder();
    const Value isGeneral = anyLane(condition);
    const Region around = builder.innermostRegion();
    std::array<Variable, 4> variables;
    const auto keep = [&](const Vector4& side) {
        for (size_t i = 0; i < side.size(); ++i) {
            if (side[i].isSet()) {
                variables[i] = variables[i].isSet() ? variables[i] : builder.variableIn(around, side[i].type());
                variables[i].set(side[i]);
            }
        }
    };
    builder.ifElse(isGeneral, [&] { keep(general()); }, [&] { keep(special()); });
    Vector4 result;
    for (size_t i = 0; i < result.size(); ++i) {
        result[i] = variables[i].isSet() ? variables[i].get() : Value{};
    }
    return result;
}

} // namespace scoria::ir
