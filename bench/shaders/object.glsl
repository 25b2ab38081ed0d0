layout(push_constant) uniform Object {
    mat4 toWorld;
    vec4 tint;
    vec2 uvScale;
} object;
