// The look of a cell, shared by the tumor and the monolayer: its colour, and a key light from the upper left with a
// soft highlight. Light is summed in linear units, with squares and square roots standing in for the sRGB curve.
// Directions are the viewer's: x to the right, y up, z out of the screen.

const vec3 KEY_LIGHT = vec3(-0.42, 0.54, 0.729);
const vec3 HALFWAY = vec3(-0.226, 0.290, 0.930);  // between the light and the viewer
const vec4 CORE_COLOUR = vec4(0.05, 0.05, 0.06, 1.0);

vec3 sphere_normal(vec2 offset) {
    return vec3(offset, sqrt(max(1.0 - dot(offset, offset), 0.0)));
}

float daylight_on(vec3 normal) {
    return clamp(0.22 + 0.78 * dot(normal, KEY_LIGHT), 0.0, 1.0);
}

// All the light on a spot of the tumor's surface, and the daylight there.
vec2 ball_light(vec3 outward) {
    float daylight = daylight_on(outward);
    return vec2(0.19 + 1.12 * daylight * (0.45 + 0.55 * daylight), daylight);
}

float highlight(vec3 normal) {
    float gloss = max(dot(normal, HALFWAY), 0.0);
    gloss *= gloss;
    gloss *= gloss;
    gloss *= gloss;
    gloss *= gloss;
    return gloss * gloss;
}

// Never 0, since a strain may be black.
float brightest(vec3 colour) {
    return max(max(colour.r, colour.g), max(colour.b, 0.001));
}

// Shadows take on the cell's own hue, as light does that has bounced between cells: dark yellow is amber, not olive.
vec3 lit(vec3 colour, float light, float gloss) {
    vec3 albedo = colour * colour;
    vec3 tint = mix(colour / brightest(colour), vec3(1.0), min(light * 1.3, 1.0));
    return sqrt(albedo * tint * light + gloss);
}
