#version 450

layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Values { uvec4 values[]; };
layout(binding = 1) buffer Totals { uint totals[64]; };

// The stack has room for the worst case, as that of a walk through a tree has.
void main() {
    uint stack[1024];
    uvec4 value = values[gl_GlobalInvocationID.x];
    uint depth = 0;
    for (; depth < 2 + value.x % 6; ++depth) {
        stack[depth] = value.y >> depth ^ value.z;
    }
    uint sum = value.w;
    while (depth > 0) {
        sum = sum * 31 + stack[--depth];
    }
    if (sum % 256 == 0) {
        atomicAdd(totals[value.x % 64], sum);
    }
}
