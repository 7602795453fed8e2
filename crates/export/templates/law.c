{{ title }}
//
// This file is C99 and needs only <math.h>. It keeps no state, so any thread may call it. It relies
// on NaN and infinity: do not compile it with -ffast-math.
//
// Components are in the order 11, 22, 33, 12, 13, 23. Shear strains are engineering strains: twice
// the tensor components. tangent[i][j] is the derivative of stress[i] with respect to strain[j].
//
// The parameters:
{{ parameters }}
//
{{ symmetry }}

// Computes the stress and the consistent tangent at a strain. For plane strain and axisymmetry, set
// the strain components that do not occur to zero. Returns 1 on success. Returns 0, with all
// results zero, if the strain is outside the law's domain or a parameter is outside its range.
int {{ function }}(
    const double parameters[], const double strain[6], double stress[6], double tangent[6][6]);

// Computes the stress and the consistent tangent in plane stress, on the components 11, 22 and 12.
// Also gives the strain component 33. Returns 1 on success and 0 on failure, as the function above
// does.
int {{ function }}_plane_stress(
    const double parameters[], const double strain[3], double stress[3], double tangent[3][3],
    double *strain33);

// The law's file:
//
{{ law_file }}

{% include "relation.c" %}

static const double PER_ENGINEERING[6] = {1.0, 1.0, 1.0, 0.5, 0.5, 0.5};

int {{ function }}(
    const double parameters[], const double strain[6], double stress[6], double tangent[6][6]) {
    const Point point = {parameters, {0, 0, 0, 0, 0, 0}};
    State state = {0};
    double slope[6][6];
    for (int i = 0; i < 6; i++) state.e[i] = PER_ENGINEERING[i] * strain[i];
    const int holds = respond(&point, &state, slope);
    for (int i = 0; i < 6; i++) {
        stress[i] = holds ? state.t[i] : 0.0;
        for (int j = 0; j < 6; j++) tangent[i][j] = holds ? slope[i][j] * PER_ENGINEERING[j] : 0.0;
    }
    return holds;
}

int {{ function }}_plane_stress(
    const double parameters[], const double strain[3], double stress[3], double tangent[3][3],
    double *strain33) {
    const Point point = {parameters, {0, 0, 1, 0, 1, 1}};
    const int at[3] = {0, 1, 3};
    State state = {0};
    double slope[6][6];
    for (int i = 0; i < 3; i++) state.e[at[i]] = PER_ENGINEERING[at[i]] * strain[i];
    const int holds = respond(&point, &state, slope);
    for (int i = 0; i < 3; i++) {
        stress[i] = holds ? state.t[at[i]] : 0.0;
        for (int j = 0; j < 3; j++) {
            tangent[i][j] = holds ? slope[at[i]][at[j]] * PER_ENGINEERING[at[j]] : 0.0;
        }
    }
    *strain33 = holds ? state.e[2] : 0.0;
    return holds;
}

{% include "formulas.c" %}
