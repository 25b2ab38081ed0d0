layout(binding = 0) uniform Frame {
    mat4 worldToClip;
    mat4 worldToShadow;
    vec3 eye;
    float seconds;
    vec3 toSun;
} frame;
