import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import org.apache.commons.math3.stat.inference.KolmogorovSmirnovTest;

/** Given d and n, prints the CPU seconds of one call of cdfExact, and its value. */
public class CdfExact {
    public static void main(String[] arguments) {
        double d = Double.parseDouble(arguments[0]);
        int n = Integer.parseInt(arguments[1]);
        KolmogorovSmirnovTest test = new KolmogorovSmirnovTest();
        for (int i = 0; i < 5; i++) {
            test.cdfExact(0.242, 30); // lets the just-in-time compiler do its work first
        }
        ThreadMXBean clock = ManagementFactory.getThreadMXBean();
        long start = clock.getCurrentThreadCpuTime();
        double value = test.cdfExact(d, n);
        System.out.println((clock.getCurrentThreadCpuTime() - start) / 1e9 + " " + value);
    }
}
