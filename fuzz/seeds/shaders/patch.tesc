#version 460
layout(vertices = 20) out;
layout(location = 0) in vec2 given[][2];
layout(location = 0) out dvec2 passed[];
layout(location = 2) patch out int common_[3];
void main() {
    passed[gl_InvocationID] = given[gl_PrimitiveID][gl_InvocationID];
    gl_out[gl_InvocationID].gl_Position = gl_in[gl_PatchVerticesIn].gl_Position;
    barrier();
    common_[gl_InvocationID] = int(passed[gl_InvocationID + 1].x);
    gl_TessLevelOuter[gl_InvocationID] = gl_TessLevelInner[1] = 3;
}
