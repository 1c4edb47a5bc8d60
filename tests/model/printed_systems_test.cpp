// Well-known systems, typed in the habits of authors and of equation editors, each beside its plain form.
#include "tests/model/helpers.hpp"

namespace taufold::model {
namespace {

struct PrintedSystem {
  std::string declarations;
  const char* latex;
  const char* plain;
};

const std::vector<PrintedSystem> flows_in_print{
    {"par Lambda=2, beta=0.7, mu=0.1, gamma=0.3, alpha=0.4",
     R"tex(\begin{eqnarray}\label{sir}
\frac{dS}{dt} &=& \Lambda - \frac{\beta SI}{1+\alpha I^2} - \mu S, \nonumber \\
\frac{dI}{dt} &=& \frac{\beta SI}{1+\alpha I^2} - (\mu+\gamma) I, \\
\frac{dR}{dt} &=& \gamma I-\mu R. \nonumber
\end{eqnarray})tex",
     "S' = Lambda - beta*S*I/(1 + alpha*I^2) - mu*S\nI' = beta*S*I/(1 + alpha*I^2) - (mu + gamma)*I\n"
     "R' = gamma*I - mu*R"},
    {"par r1=1.1, r2=0.4, a11=0.3, a12=0.7, a21=0.9, a22=0.2, tau1=0.5, tau2=1.5",
     R"tex(\[\left\{ {\begin{array}{*{20}{l}}
{\frac{{{\rm{d}}{x_1}\left( t \right)}}{{{\rm{d}}t}} = {x_1}\left( t \right)\left[ {{r_1} - {a_{11}}{x_1}\left( {t - {\tau _1}} \right) - {a_{12}}{x_2}\left( t \right)} \right],}\\
{{{\dot x}_2}\left( t \right) = {x_2}\left( t \right)\left[ { - {r_2} + {a_{21}}x_1^2\left( {t - {\tau _2}} \right) - {a_{22}}{x_2}\left( t \right)} \right].}
\end{array}} \right.\])tex",
     "x1' = x1*(r1 - a11*x1(t-tau1) - a12*x2)\nx2' = x2*(-r2 + a21*x1(t-tau2)^2 - a22*x2)"},
    {"par p=8, a=0.5, delta=0.6, tau=2",
     R"tex($$ N'(t) = - \delta N(t) + p{N}\left( {t - \tau } \right){{\rm{e}}^{ - aN\left( {t - \tau } \right)}} $$)tex",
     "N' = -delta*N + p*N(t-tau)*exp(-a*N(t-tau))"},
    {"par beta=2, theta=1.2, n=9.65, gamma=1, tau=2",
     R"tex(\begin{equation}
  \frac{\mathrm{d}P(t)}{\mathrm{d}t}=\dfrac{\beta\theta^n P(t{-}\tau)}{\theta^{n}+[P(t-\tau)]^{n}}-\gamma P(t)\ \ \ t\geq 0.
  \label{eq:blood}
\end{equation})tex",
     "P' = beta*theta^n*P(t-tau)/(theta^n + P(t-tau)^n) - gamma*P"},
    {"par D=0.3, S0=2, m=1.5, a=0.4, gamma=0.6, tau=1",
     R"tex(\begin{align}
S' &= (S^0 - S)D - \frac{1}{\gamma}\frac{mS}{a+S}\,x, \tag{C1}\\
x' &= -Dx + e^{-D\tau}\frac{mS(t-\tau)}{a+S(t-\tau)}x(t-\tau). \tag{C2}
\end{align})tex",
     "S' = (S0 - S)*D - m*S/(a + S)*x/gamma\nx' = -D*x + exp(-D*tau)*m*S(t-tau)/(a + S(t-tau))*x(t-tau)"},
    {"par C=2, I_app=9, g_L=2, g_K=8, g_Ca=4, V_L=-6, V_K=-8, V_Ca=12, V1=-1, V2=1.8, V3=1.2, V4=1.7, "
     "phi=0.2",
     R"tex(\begin{subequations}\begin{align}
C\frac{dV}{dt} ={}& I_{\text{app}} - g_{\rm L}(V-V_{\rm L}) - g_\mathrm{K} w (V-V_\mathrm{K}) \notag\\
 & {}- g_{Ca}m_\infty(V)(V-V_{Ca}),\\
\frac{dw}{dt} ={}& \phi\,\frac{w_{\infty}(V)-w}{\tau_w(V)},
\intertext{where}
m_\infty(V) &= \tfrac12\left[1+\tanh\left(\frac{V-V_1}{V_2}\right)\right],\\
w_\infty(V) &= 0.5\Bigl(1+\tanh\frac{V-V_3}{V_4}\Bigr), \qquad \tau_w(V) = 1/\cosh\big((V-V_3)/(2V_4)\big).
\end{align}\end{subequations})tex",
     "V' = (I_app - g_L*(V - V_L) - g_K*w*(V - V_K) - g_Ca*(1 + tanh((V - V1)/V2))/2*(V - V_Ca))/C\n"
     "w' = phi*((1 + tanh((V - V3)/V4))/2 - w)*cosh((V - V3)/2/V4)"},
    {"par k1=2, k_minus1=0.5, k2=0.7, E_T=3",
     R"tex(\begin{align*}
\frac{d[S]}{dt} &= -k_1 (E_T - [C])[S] + k_{-1}[C] \\
\frac{d[C]}{dt} &= k_1 (E_T-[C])[S] - (k_{-1}+k_2)[C]
\end{align*})tex",
     "S' = -k1*(E_T - C)*S + k_minus1*C\nC' = k1*(E_T - C)*S - (k_minus1 + k2)*C"},
    {"par alpha_m=3, alpha_p=2, mu_m=0.3, mu_p=0.2, P0=1.4, h=4, tau=7",
     R"tex($$\left\{\begin{aligned}
\frac{\rm d}{{\rm d}t}M(t) &= \underbrace{\frac{\alpha_m}{1+\left(P(t-\tau)/P_0\right)^h}}_{\text{transcription}}
   - \underbrace{\mu_m M(t)}_{\text{decay}},\\[1ex]
\frac d{dt}P(t) &= \alpha_pM(t) - \mu_pP(t).
\end{aligned}\right.$$)tex",
     "M' = alpha_m/(1 + (P(t-tau)/P0)^h) - mu_m*M\nP' = alpha_p*M - mu_p*P"},
    {"par kappa=0.5, beta=-1, a12=1, a21=2, tau_s=0.1, tau1=0.2, tau2=0.3",
     R"tex(\begin{equation}
\left\{
\begin{array}[c]{l}%
\overset{\cdot}{x}_{1}(t)=-\kappa x_{1}(t)+\beta\tanh x_{1}(t-\tau_{s})+a_{12}%
\tanh(x_{2}(t-\tau_{2})),\\ \noalign{\smallskip}
x_{2}^{\prime}(t)=-\kappa x_{2}(t)+\beta\tanh\left[  x_{2}(t-\tau_{s})\right]
+a_{21}\tanh{x_{1}(t-\tau_{1})}.
\end{array}
\right.  \label{1}%
\end{equation})tex",
     "x1' = -kappa*x1 + beta*tanh(x1(t-tau_s)) + a12*tanh(x2(t-tau2))\n"
     "x2' = -kappa*x2 + beta*tanh(x2(t-tau_s)) + a21*tanh(x1(t-tau1))"},
    {"par delta=0.2, alpha=-1, beta=1, gamma=0.3, omega=1.2",
     R"tex($$\ddot x+\delta\dot x+\alpha x+\beta x^3=\gamma\cos\omega t\,.\eqno(2.3)$$)tex",
     "x' = x_dot\nx_dot' = gamma*cos(omega*t) - delta*x_dot - alpha*x - beta*x^3"},
    {"par Omega=2, g=9.8, l=1.5, b=0.1",
     R"tex(\[ \ddot{\theta} = \Omega^2\sin\theta\cos\theta - \frac{g}{\ell}\sin\theta - b\dot\theta\sin^2\theta \])tex",
     "theta' = theta_dot\n"
     "theta_dot' = Omega^2*sin(theta)*cos(theta) - g/l*sin(theta) - b*theta_dot*sin(theta)^2"},
    {"par P=0.2, T=100, kappa=0.1, alpha=3, tau=2, C=0.7",
     R"tex(\begin{gather}
\dot{E} = NE + \kappa E(t-\tau)\cos[C+\varphi(t)-\varphi(t-\tau)], \\
\dot{\varphi} = \alpha N - \kappa\frac{E(t-\tau)}{E(t)}\sin\left[C+\varphi(t)-\varphi(t-\tau)\right], \\
T\dot{N} = P - N - (1+2N)|E|^2 .
\end{gather})tex",
     "E' = N*E + kappa*E(t-tau)*cos(C + phi - phi(t-tau))\n"
     "phi' = alpha*N - kappa*E(t-tau)/E*sin(C + phi - phi(t-tau))\nN' = (P - N - (1 + 2*N)*E^2)/T"},
    {"par Pi=5, beta=0.4, eta=0.3, phi=0.11, varphi=0.23, varpi=0.7, mu=0.02",
     R"tex(\begin{equation}\begin{split}
S^{'} & = \Pi - \lambda S - (\phi + \mu) S + \varpi V,\\
V^{'} & = \phi S - (\varpi + \mu) V,\\
I^{'} & = \lambda S - (\varphi + \mu) I, \quad \text{where } \lambda = \beta\eta I/N \text{ and } N = S+V+I.
\end{split}\end{equation})tex",
     "S' = Pi - beta*eta*I/(S + V + I)*S - (phi + mu)*S + varpi*V\nV' = phi*S - (varpi + mu)*V\n"
     "I' = beta*eta*I/(S + V + I)*S - (varphi + mu)*I"},
    {"par r=1, K=3, a=0.8, b=0.3, c=0.6, d=0.2, e=0.45, q=0.1, E=2",
     R"tex(\begin{eqnarray*}
\lefteqn{\dot{x} = x\left[r\left(1-\frac{x}{K}\right) - \right.} \\
&& \left. - \frac{ay}{1+bx+cy}\right] - \\
&& - qEx, \\
\dot{y} & = & \frac{eaxy}{1+bx+cy} \times \\
&& \times \Big( 1 - \frac yK \Big) - dy .
\end{eqnarray*})tex",
     "x' = x*(r*(1 - x/K) - a*y/(1 + b*x + c*y)) - q*E*x\ny' = e*a*x*y/(1 + b*x + c*y)*(1 - y/K) - d*y"},
    {"par a=0.3, b=2\nf(u, v) = u*v/(1 + u)",
     R"tex($$\begin{dcases} \dot u = u
   (1 - f(u, v)), & \\
 \dot v = \begin{aligned}[t] & bf(u, v) \\ & - av^{3/2} \end{aligned}
\end{dcases}$$)tex",
     "u' = u*(1 - f(u, v))\nv' = b*f(u, v) - a*v^1.5"},
    {"par alpha=9, beta=14, m0=-1.1, m1=-0.7",
     R"tex($$\left.\begin{array}{ll} \dot x=\alpha(y-x-h(x)), & \dot y=x-y+z,\cr \dot z=-\beta y, \end{array}\right\}
h(x)=\left\{\begin{array}{ll} m_1x+m_0-m_1 & \mbox{if $x$ is large: } x\ge 1,\\ m_0x & \mbox{if}\ |x|<1,\\
 m_1x-m_0+m_1 & \mbox{otherwise.}\end{array}\right.$$)tex",
     "x' = alpha*(y - x - m1*x - (m0 - m1)*(abs(x + 1) - abs(x - 1))/2)\ny' = x - y + z\nz' = -beta*y"},
    {"par tau_E=2, tau_I=3, w_EE=1.2, w_EI=0.9, w_IE=1.4, h=0.1, d=0.5",
     R"tex(\begin{alignat}{2}
\tau_E \frac{\dd r_E}{\dd t} &= -r_E + \left[w_{EE}r_E - w_{EI}r_I(t-d) + h\right]_+ &\quad& (t>0),\\
\tau_I \frac{\dd r_I}{\dd t} &= -r_I + \bigl(1+\e^{-w_{IE}r_E}\bigr)^{-1}
\end{alignat})tex",
     "r_E' = (-r_E + max(w_EE*r_E - w_EI*r_I(t-d) + h, 0))/tau_E\nr_I' = (-r_I + 1/(1 + "
     "exp(-w_IE*r_E)))/tau_I"},
    {"par mu=0.02, beta0=3, epsilon=0.2, nu=1",
     R"tex($$\begin{cases}
\displaystyle {dS\over dt} = \mu(1-S) - \beta(t)SI, \vspace{2mm}\\
\displaystyle {dI\over dt} = \beta(t)SI - (\mu+\nu)I,
\end{cases} \qquad \beta(t) = \beta_0\left(1+\varepsilon\cos(2\pi t)\right)$$)tex",
     "S' = mu*(1 - S) - beta0*(1 + epsilon*cos(2*pi*t))*S*I\n"
     "I' = beta0*(1 + epsilon*cos(2*pi*t))*S*I - (mu + nu)*I"},
    {"par gamma=1, kappa=2, a=1.3, c=0.4",
     R"tex($$u^\prime(t) = -\gamma u(t) - \kappa\,u\bigl(t-\tau(u(t))\bigr),\hspace{1cm}\tau(u)=a+cu$$)tex",
     "u' = -gamma*u - kappa*u(t - a - c*u)"},
    {"par r=2, K=3, a=0.4, c=1.5",
     R"tex(\begin{align} H_{t+1} &= H_t\exp\left[r\left(1-\frac{H_{t-1}}{K}\right)-aP_t\right] \\
P_{t+1} &= c{H_t}\left(1-{\rm e}^{-aP_t}\right), \quad t = 0,1,2,\ldots \end{align})tex",
     "H(n+1) = H*exp(r*(1 - H(n-1)/K) - a*P)\nP(n+1) = c*H*(1 - exp(-a*P))"},
    {"par a=1.4, b=0.3",
     R"tex($$\left\{\begin{matrix} {x_{n + 1}} = 1 - ax_n^2 + {y_n}, \hfill \\ y\left( {n + 1} \right) = bx\left( n \right) \hfill \end{matrix}\right.$$)tex",
     "x(n+1) = 1 - a*x^2 + y\ny(n+1) = b*x"},
};

// Their kernels, orders and diffusion are not all in the rates, so the plain form is the one that is shown.
const std::vector<PrintedSystem> other_forms_in_print{
    {"par r=1, K=2, alpha=3",
     R"tex(\[\frac{{dN}}{{dt}} = rN\left( t \right)\left[ {1 - \frac{1}{K}\int_{ - \infty }^t {\alpha {e^{ - \alpha \left( {t - s} \right)}}N\left( s \right){\rm{d}}s} } \right]\])tex",
     "N' = r*N*(1 - (1/K)*integral(s, -inf, t, alpha*exp(-alpha*(t - s))*N(s)))"},
    {"par beta=1, d=0.2, K=3, h=2, tau=1",
     R"tex($$ I'(t) = \beta\int\limits_0^h e^{-d\tau} I(t-\tau)\,d\tau - dK - I $$)tex",
     "I' = beta*integral(tau, 0, h, exp(-d*tau)*I(t - tau)) - d*K - I"},
    {"par c=0.3, a=1, b=2, tau=1",
     R"tex($$\frac{d}{dt}\left[x(t) - cx(t-\tau)\right] = -ax(t) + b\tanh x(t-\tau)$$)tex",
     "(x - c*x(t-tau))' = -a*x + b*tanh(x(t-tau))"},
    {"par c=0.3, tau=1", R"tex($$ (x(t) + cx(t-\tau))' = -x(t) $$)tex", "(x + c*x(t-tau))' = -x"},
    {"par q1=0.9, q2=0.8, a=1, tau=1",
     R"tex(\begin{equation}\left\{\begin{aligned} {}^{C}_{0}\!D^{q_1}_{t}x(t) &= x(t)\big(a - y(t-\tau)\big),\\
\frac{d^{q_2}y}{dt^{q_2}} &= {x}y - y,\\ {^c}\mathcal{D}_*^{q_1}\left(z(t)\right) &= y - z \end{aligned}\right.\end{equation})tex",
     "D^q1 x = x*(a - y(t-tau))\nD^q2 y = x*y - y\nD^q1 z = y - z"},
    {"par d1=0.1, d2=2, a=1, b=3, l=2\nspace 0 < x < l*pi",
     R"tex(\begin{equation}\begin{cases}
u_t = d_1u_{xx} + a - (b+1)u + u^2v, & x\in(0,l\pi),\ t>0,\\
\partial_t v = d_2\partial_x^2 v + bu - u^2v & \text{in } (0,l\pi)\times(0,\infty).
\end{cases}\end{equation})tex",
     "u' = d1*laplacian(u) + a - (b + 1)*u + u^2*v\nv' = d2*laplacian(v) + b*u - u^2*v"},
    {"par d=0.1, r=1, tau=2\nspace 0 < x < 1, 0 < y < 2",
     R"tex($$\dfrac{\partial u(x,y,t)}{\partial t} - d\triangle u(x,y,t) = ru(x,y,t)\left[1-u(x,y,t-\tau)\right],\;\; (x,y)\in\Omega$$)tex",
     "u' - d*laplacian(u) = r*u*(1 - u(t-tau))"},
};

}  // namespace

TEST_CASE("systems in the LaTeX of papers have the rates of their plain forms") {
  for (const PrintedSystem& system : flows_in_print)
    check_same_equations(system.declarations + "\n" + system.latex,
                         system.declarations + "\n" + system.plain);
}

TEST_CASE("integrals, neutral terms, fractional orders and diffusion in the LaTeX of papers") {
  for (const PrintedSystem& system : other_forms_in_print) {
    const Model model = Model::from_text(system.declarations + "\n" + system.latex);
    CHECK(model.to_text() == Model::from_text(system.declarations + "\n" + system.plain).to_text());
    CHECK_NOTHROW(make_system(model, Purpose::analysis));
  }
}

}  // namespace taufold::model
