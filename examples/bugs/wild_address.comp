#version 450
#extension GL_EXT_buffer_reference : require

layout(local_size_x = 64) in;
layout(buffer_reference, buffer_reference_align = 4) readonly buffer Table { float values[]; };
layout(binding = 0) buffer Results { float results[]; };
layout(push_constant) uniform Constants { Table table; };

void main() {
    const uint i = gl_GlobalInvocationID.x;
    results[i] = table.values[i];
}
