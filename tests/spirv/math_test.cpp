// The transcendental functions against the C library's in double precision, within the bounds in docs/shaders.md.
#include "rig.hpp"

#include <bit>
#include <cmath>

namespace scoria::test {
namespace {

std::vector<float> evaluate(const std::string& name, const std::vector<float>& inputs) {
    Words words;
    for (const float input : inputs) {
        words.push_back(std::bit_cast<uint32_t>(input));
    }
    const Assembly assembly = {"%real = OpBitcast %float %input\n%result = OpExtInst %float %glsl " + name +
                                   " %real\n%bits = OpBitcast %uint %result\nOpStore %word %bits\nOpReturn",
                               "%float = OpTypeFloat 32", "", "%glsl = OpExtInstImport \"GLSL.std.450\""};
    std::vector<float> results;
    for (const uint32_t word : run(assembly, words)) {
        results.push_back(std::bit_cast<float>(word));
    }
    return results;
}

struct Bound {
    const char* name;
    double (*exact)(double);
    float low;
    float high;
    double ulps;
    double leastMagnitude = 0; ///< Smaller results count in the units of this one.
};

const Bound kBounds[] = {
    {"Exp2", std::exp2, -126, 127.9F, 3},   {"Exp2", std::exp2, -1, 1, 3},
    {"Exp", std::exp, -0.5F, 0.5F, 3.5},    {"Log2", std::log2, 2, 64, 3},
    {"Log2", std::log2, 1e-6F, 2, 3, 0.5},  {"Log", std::log, 2, 1e4F, 3},
    {"Log", std::log, 1e-6F, 2, 3, 0.5},    {"Sin", std::sin, -1e4F, 1e4F, 3, 0.5},
    {"Cos", std::cos, -1e4F, 1e4F, 3, 0.5}, {"Asin", std::asin, -1, 1, 6},
    {"Acos", std::acos, -1, 1, 6},          {"Atan", std::atan, -20, 20, 16},
    {"Tanh", std::tanh, -20, 20, 3, 0.5},
};

} // namespace

TEST_CASE("Transcendental functions keep within their error bounds") {
    constexpr int kSamples = 50000;
    for (const Bound& bound : kBounds) {
        std::vector<float> inputs;
        for (int i = 0; i <= kSamples; ++i) {
            inputs.push_back(static_cast<float>(bound.low + (double{bound.high} - bound.low) * i / kSamples));
        }
        const std::vector<float> results = evaluate(bound.name, inputs);
        double worst = 0;
        for (size_t i = 0; i < inputs.size(); ++i) {
            const double exact = bound.exact(inputs[i]);
            const double unit =
                std::ldexp(1, std::ilogb(std::max({std::abs(exact), bound.leastMagnitude, 1e-38})) - 23);
            const double error = std::abs(results[i] - exact) / unit;
            worst = error <= worst ? worst : std::isnan(error) ? INFINITY : error;
        }
        INFO(bound.name << " from " << bound.low);
        CHECK(worst <= bound.ulps);
    }
}

TEST_CASE("A dot product of packed bytes takes each with its sign, or without") {
    const auto [name, isLeftSigned, isRightSigned] = GENERATE(
        table<std::string, bool, bool>({{"OpSDot", true, true}, {"OpUDot", false, false}, {"OpSUDot", true, false}}));
    constexpr uint32_t kRight = 0x80ff7f03;
    const Words inputs = {0, 0x80808080, 0xffffffff, 0x7f01fe80};
    Words expected;
    for (const uint32_t left : inputs) {
        const auto byte = [](uint32_t word, bool isSigned) {
            return isSigned ? int{static_cast<int8_t>(word)} : int{static_cast<uint8_t>(word)};
        };
        expected.push_back(0);
        for (uint32_t shift = 0; shift < 32; shift += 8) {
            expected.back() += byte(left >> shift, isLeftSigned) * byte(kRight >> shift, isRightSigned);
        }
    }
    CHECK(run({"%sum = " + name + " %uint %input %right PackedVectorFormat4x8Bit\nOpStore %word %sum\nOpReturn",
               "%right = OpConstant %uint " + std::to_string(kRight), "",
               "OpCapability DotProduct\nOpCapability DotProductInput4x8BitPacked"},
              inputs) == expected);
}

TEST_CASE("A product with a constant zero is zero, unless the shader keeps special values") {
    const std::string operands = GENERATE("%real %zero", "%zero %real");
    const auto product = [&](float input, const std::string& annotation) {
        const Assembly assembly = {"%real = OpBitcast %float %input\n%result = OpFMul %float " + operands +
                                       "\n%bits = OpBitcast %uint %result\nOpStore %word %bits\nOpReturn",
                                   "%float = OpTypeFloat 32\n%zero = OpConstant %float 0", annotation};
        return std::bit_cast<float>(run(assembly, {std::bit_cast<uint32_t>(input)})[0]);
    };
    CHECK(product(INFINITY, "") == 0);
    for (const char* keeps : {"OpDecorate %result NoContraction", "OpDecorate %result FPFastMathMode NotNaN|NotInf",
                              "OpExecutionMode %main SignedZeroInfNanPreserve 32"}) {
        CAPTURE(keeps);
        CHECK(std::isnan(product(INFINITY, keeps)));
        CHECK(std::signbit(product(-2, keeps)));
    }
}

TEST_CASE("Minimum, maximum and sign keep to the rules for special values where the shader asks") {
    const std::string keeps = GENERATE("OpDecorate %result FPFastMathMode None", //
                                       "OpExecutionMode %main SignedZeroInfNanPreserve 32");
    const auto apply = [&](const std::string& call, uint32_t input) {
        return run({"%real = OpBitcast %float %input\n%negated = OpFNegate %float %real\n"
                    "%result = OpExtInst %float %glsl " +
                        call + "\n%bits = OpBitcast %uint %result\nOpStore %word %bits\nOpReturn",
                    "%float = OpTypeFloat 32", keeps, "%glsl = OpExtInstImport \"GLSL.std.450\""},
                   {input})[0];
    };
    constexpr uint32_t kNegativeZero = 0x80000000;
    for (const uint32_t zero : {0U, kNegativeZero}) {
        CHECK(apply("FMin %real %negated", zero) == kNegativeZero);
        CHECK(apply("FMax %real %negated", zero) == 0);
    }
    CHECK(apply("FSign %real", 0x7FC00000) == 0);
}

TEST_CASE("Degrees of a half multiplies by a half") {
    const Assembly assembly = {R"(
        %real = OpConvertUToF %half %input
        %angle = OpExtInst %half %glsl Degrees %real
        %result = OpConvertFToU %uint %angle
        OpStore %word %result
        OpReturn)",
                               "%half = OpTypeFloat 16", "",
                               "OpCapability Float16\n%glsl = OpExtInstImport \"GLSL.std.450\""};
    // 28 × 57.28125 is 1603.875 and 36 × 57.28125 is 2062.125. With 180 / π, 22 would give 1261.
    CHECK(run(assembly, {22, 28, 36}) == Words{1260, 1604, 2062});
}

TEST_CASE("A denormal equals zero, unless the shader preserves denormals") {
    const std::string opcode = GENERATE("OpFOrdEqual", "OpFUnordEqual", "OpFOrdNotEqual", "OpFUnordNotEqual");
    const uint32_t same = opcode.ends_with("NotEqual") ? 0 : 1;
    const uint32_t other = 1 - same;
    const uint32_t unordered = opcode.starts_with("OpFUnord") ? 1 : 0;
    const auto compareWithZero = [&](const std::string& annotation) {
        const Assembly assembly = {"%real = OpBitcast %float %input\n%holds = " + opcode +
                                       " %bool %real %zero\n%result = OpSelect %uint %holds %c1 %c0\n"
                                       "OpStore %word %result\nOpReturn",
                                   "%float = OpTypeFloat 32\n%zero = OpConstant %float 0", annotation};
        // Negative zero, two denormals, the smallest normal number and NaN.
        return run(assembly, {0x80000000, 1, 0x807FFFFF, 0x00800000, 0x7FC00000});
    };
    CAPTURE(opcode);
    CHECK(compareWithZero("") == Words{same, same, same, other, unordered});
    CHECK(compareWithZero("OpExecutionMode %main DenormPreserve 16") == Words{same, same, same, other, unordered});
    CHECK(compareWithZero("OpExecutionMode %main DenormPreserve 32") == Words{same, other, other, other, unordered});
}

TEST_CASE("Transcendental functions are exact where shaders count on it") {
    using Floats = std::vector<float>;
    CHECK(evaluate("Exp2", {0, 10, -3, 200, -200, -INFINITY}) == Floats{1, 1024, 0.125F, INFINITY, 0, 0});
    CHECK(evaluate("Log2", {1, 1024, 0.125F, 0, INFINITY}) == Floats{0, 10, -3, -INFINITY, INFINITY});
    CHECK(evaluate("Sin", {0}) == Floats{0});
    CHECK(evaluate("Cos", {0, 0x1.abcebp-19F}) == Floats{1, 1});
    CHECK(evaluate("Tanh", {1e30F, -1e30F}) == Floats{1, -1});
    CHECK(std::isnan(evaluate("Log2", {-1})[0]));
    CHECK(std::abs(evaluate("Sin", {1e30F})[0]) <= 1);
}

} // namespace scoria::test
