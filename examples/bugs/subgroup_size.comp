#version 450
#extension GL_KHR_shader_subgroup_arithmetic : require

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Values { float values[]; };
layout(binding = 1) buffer Results { float results[]; };
layout(push_constant) uniform Constants { bool isFixed; };

// The bug: subgroups of less than 16 invocations need more slots than these.
shared float fewSums[64 / 16];
shared float enoughSums[64];

void main() {
    const float sum = subgroupAdd(values[gl_LocalInvocationIndex]);
    if (subgroupElect()) {
        if (isFixed) {
            enoughSums[gl_SubgroupID] = sum;
        } else {
            fewSums[gl_SubgroupID] = sum;
        }
    }
    barrier();
    if (gl_LocalInvocationIndex == 0) {
        float total = 0;
        for (uint i = 0; i < gl_NumSubgroups; ++i) {
            total += isFixed ? enoughSums[i] : fewSums[i];
        }
        results[0] = total;
    }
}
