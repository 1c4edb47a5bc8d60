! data/models/lorenz.ode for AUTO-07p, with the parameters rho and sigma.

subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  implicit none
  integer, intent(in) :: ndim, icp(*), ijac
  double precision, intent(in) :: u(ndim), par(*)
  double precision, intent(out) :: f(ndim)
  double precision, intent(inout) :: dfdu(ndim, ndim), dfdp(ndim, *)

  associate (x => u(1), y => u(2), z => u(3), rho => par(1), sigma => par(2))
    f(1) = sigma*(y - x)
    f(2) = rho*x - y - x*z
    f(3) = x*y - 8*z/3
  end associate
end subroutine func

! AUTO must be given a start: steady convection at rho = 7.
subroutine stpnt(ndim, u, par, t)
  implicit none
  integer, intent(in) :: ndim
  double precision, intent(inout) :: u(ndim), par(*)
  double precision, intent(in) :: t

  par(1:2) = [7, 10]
  u = [4, 4, 6]
end subroutine stpnt

! AUTO links with these, but calls for nothing from them here.
subroutine bcnd
end subroutine bcnd

subroutine icnd
end subroutine icnd

subroutine fopt
end subroutine fopt

subroutine pvls
end subroutine pvls
