// Mechanisms made up for these tests. Their chemistry is not real.
import { readKpp, type KppResult, type MechanismModel } from "../../../src/model/kpp/index.js";

export const SMOG = {
  "smog.kpp": "#MODEL smog\n#LANGUAGE Fortran90\n#INTEGRATOR rosenbrock\n#DRIVER general\n",
  "smog.def": `#INCLUDE smog.spc { who takes part }
#INCLUDE smog.eqn
#LOOKATALL
#MONITOR Haze; Fume;
#INITVALUES
  CFACTOR = 2.0e10;
  Fume = 3; Air = 1e9;
  ALL_SPEC = 0.5;
#INLINE F90_INIT
  TSTART = 6*3600.0_dp
  TEND = TSTART + 7200 ! two hours
  DT = 60
  TEMP = 2.85D2
#ENDINLINE
#INLINE F90_RCONST
  POOL = C(ind_Rad1) + &
         C(ind_Rad2)
#ENDINLINE
`,
  "smog.spc": `#INCLUDE atoms
// Radicals first, at 12 °C
#DEFVAR
  Rad1 = IGNORE; Rad2 = IGNORE;
  Fume = 2C + IGNORE;
  Haze = IGNORE;
#DEFFIX
  Air = IGNORE;
`,
  "smog.eqn": `#EQUATIONS { after Müller; made up }
<J1> Fume + hv = 0.75 Rad1 + .25Rad2 : 4.0E-4*SUN;
<2>  Rad1 + Air = Rad2 : ARR_ab(1.0e-21, 250.0);
<3>  Rad2 = Haze : 2.0D-14*POOL;
     Haze = PROD : 1.0e-5;
`,
};

/**
 * Reads `text` after the declarations of A, B and C, which start at 2, 3 and 5, and of M, which is
 * fixed at 7. `text` starts on line 2.
 */
export function readWith(
  text: string,
  model: Partial<MechanismModel> = {},
  files: Record<string, string> = {},
): KppResult {
  const head =
    "#DEFVAR A = IGNORE; B = IGNORE; C = IGNORE; #DEFFIX M = IGNORE; " +
    "#INITVALUES A = 2; B = 3; C = 5; M = 7;\n";
  return readKpp({ mechanism: "m.def", ...model }, { "m.def": head + text, ...files });
}

export const inline = (type: string, code: string): string =>
  `#INLINE ${type}\n${code}\n#ENDINLINE\n`;

/** An equation that makes A at the rate `coefficient`. */
export const source = (coefficient: string): string => `#EQUATIONS hv = A : ${coefficient};\n`;

/** Rate laws in the styles of the large models' Fortran files. */
export const LAWS = {
  "laws.def": `#DEFVAR A = IGNORE; B = IGNORE;
#EQUATIONS
A = B : blend(2.0d0, TEMP);
B = A : uptake(State_Air, 0.5_dp);
#INLINE F90_GLOBAL
#include "globals.H"
#ENDINLINE
#INLINE F90_RCONST
  USE RateLaws
#ENDINLINE
#INLINE F90_RATES
REAL(kind=dp) FUNCTION blend(a, t)
  REAL(kind=dp), INTENT(IN) :: a, t
  REAL(kind=dp) :: low
  low = a*t/REFERENCE
  IF (t < 200._dp) THEN
    blend = 0._dp
  ELSE
    blend = limited(low) + 1
  END IF
END FUNCTION blend
#ENDINLINE
#INLINE F90_INIT
TEMP = 600
State_Air%wet = .TRUE.
State_Air%area(2) = 8
#ENDINLINE
`,
  "globals.H": `REAL(dp), PARAMETER :: REFERENCE = 300.0_dp
TYPE, PUBLIC :: Air
  LOGICAL :: wet = .FALSE.
  REAL(dp) :: area(2)
END TYPE Air
TYPE(Air), TARGET :: State_Air
`,
  "RateLaws.F90": `MODULE RateLaws
  USE helpers
  REAL(dp), PRIVATE, PARAMETER :: TOP = 100.0_dp
CONTAINS
  FUNCTION uptake(H, gamma) RESULT(k)
    TYPE(Air), INTENT(IN) :: H
    REAL(dp), INTENT(IN) :: gamma
    REAL(dp) :: k
    k = 0.0_dp
    IF (.NOT. H%wet) RETURN
    k = TOP*gamma* &
        surface(H)
  END FUNCTION uptake
END MODULE RateLaws
`,
  "helpers.f90": `module helpers
  real(dp), private, parameter :: top = 3
contains
  pure real(dp) function limited(x)
    real(dp) x
    limited = min(x, top)
  end function
  function surface(air) result(s)
    type(Air) :: air
    s = air%area(2)
  end function
end module
`,
};
